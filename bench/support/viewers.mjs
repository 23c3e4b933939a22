// Viewers that speak just enough of each protocol to count rows, so that ten thousand fit beside the server.
import { Decoder, encode } from '@msgpack/msgpack';
import { request } from 'node:http';
import { WebSocket } from 'ws';
import { range } from '../../test/conformance/helpers.js';

const [REQUEST, RESPONSE, DATA, END, CREDIT, PING] = [0, 1, 2, 3, 5, 6];
const decoder = new Decoder();
/** Each row has its number in a column of its own, as `"#12"`. */
const NUMBER = /"#(\d+)"/g;

/** One process plays them all. With more handshakes under way than this, it would be too slow to finish any. */
export async function connectAll(viewers) {
  const waiting = viewers.values();
  const connectEach = async () => {
    for (const viewer of waiting) await viewer.connect();
  };
  await Promise.all(range(1000, connectEach));
}

/** A view as a client sends it. */
export const encodeView = (value) =>
  typeof value === 'object'
    ? { entries: Object.entries(value).map(([key, item]) => [key, encodeView(item)]) }
    : value;

class Viewer {
  /** The number of the last row. */
  last;
  highest = -1;
  /** Times that a row was missed or repeated, or that the gateway said so. */
  gaps = 0;
  isLive = false;
  socket;

  constructor(url, onRow) {
    this.url = url.replace('http', 'ws');
    this.onRow = onRow;
  }

  /** Resolves once rows can come. A server that is too busy is tried again, as a client would. */
  async connect() {
    for (let waitMs = 200; ; waitMs = Math.min(2 * waitMs, 10_000)) {
      const opened = await new Promise((resolve) => {
        this.socket = this.open(() => resolve((this.isLive = true)));
        this.socket.on('error', () => undefined).on('close', () => resolve((this.isLive = false)));
      });
      if (opened) return;
      await new Promise((resolve) => setTimeout(resolve, waitMs * (1 - Math.random() / 2)));
    }
  }

  count(text) {
    let rows = 0;
    for (const [, digits] of text.matchAll(NUMBER)) {
      const number = Number(digits);
      if (number !== (this.last ?? number - 1) + 1) this.gaps++;
      this.highest = Math.max(this.highest, number);
      this.onRow((this.last = number));
      rows++;
    }
    return rows;
  }

  /** Drops the connection with no goodbye. */
  cut() {
    this.socket.removeAllListeners('close').removeAllListeners('message').terminate();
    this.isLive = false;
  }
}

export class GatewayViewer extends Viewer {
  share = {};

  constructor(url, onRow, { id, name = 'trades', account = '', view, isTable = view }) {
    super(url, onRow);
    Object.assign(this, {
      body: { name, ...(isTable && { table: { view: encodeView(view) }, revision: 2 }) },
      headers: { accept: 'application/vnd.ksql.v1+json', authorization: id, account },
    });
  }

  open(live) {
    const socket = new WebSocket(`${this.url}/tunnel/1`);
    const send = (...frame) => socket.send(encode(frame));
    let owed = 0;
    socket.on('open', () => {
      send(REQUEST, 1, 'POST', '/query-stream', this.headers);
      send(DATA, 1, Buffer.from(JSON.stringify({ ...this.body, share: this.share })));
      send(END, 1);
    });
    return socket.on('message', (message) => {
      const [type, id, body] = decoder.decode(message);
      if (type === PING) send(PING, id);
      if (type === RESPONSE && body !== 200) socket.terminate();
      if (type !== DATA) return;
      this.receive(message.toString('latin1', message.length - body.length), live);
      if ((owed += body.length) < 65_536) return;
      send(CREDIT, 1, owed);
      owed = 0;
    });
  }

  /** `text` is whole lines. */
  receive(text, live) {
    if (!text.includes('"gateway"')) this.share.rows += this.count(text);
    else for (const line of text.split('\n')) this.read(line, live);
  }

  read(line, live) {
    if (!line.includes('"gateway"')) return void (this.share.rows += this.count(line));
    const { header, gateway = header.gateway } = JSON.parse(line.replace(/^\[|,$/g, ''));
    if (gateway.gap || (header && this.share.place && !gateway.resumed)) this.gaps++;
    if (header) this.share.viewer = header.queryId;
    if (gateway.place) Object.assign(this.share, { place: gateway.place, rows: 0 });
    if (gateway.current) live();
  }
}

export class HttpViewer extends GatewayViewer {
  open(live) {
    const url = `${this.url.replace('ws', 'http')}/query-stream`;
    const sent = request(url, { method: 'POST', headers: this.headers, agent: false });
    let rest = '';
    sent.on('response', (response) => {
      response.setEncoding('latin1').on('error', () => undefined);
      response.on('data', (chunk) => {
        const text = rest + chunk;
        rest = text.slice(text.lastIndexOf('\n') + 1);
        this.receive(text.slice(0, text.length - rest.length), live);
      });
    });
    sent.end(JSON.stringify({ ...this.body, share: this.share }));
    return Object.assign(sent, { terminate: () => sent.destroy() });
  }
}

export class SocketIoViewer extends Viewer {
  open(live) {
    const socket = new WebSocket(`${this.url}/socket.io/?EIO=4&transport=websocket`);
    return socket.on('message', (message) => {
      const text = message.toString('latin1');
      if (text.startsWith('42')) this.count(text);
      else if (text.startsWith('40')) live();
      else if (text.startsWith('0')) socket.send('40');
      else if (text === '2') socket.send('3');
    });
  }
}
