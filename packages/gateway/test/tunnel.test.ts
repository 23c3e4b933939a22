// The gateway's end of the tunnel, spoken to frame by frame.
import { ProtocolError } from '@ksqlkit/core';
import {
  CREDIT,
  DATA,
  decodeFrame,
  END,
  frameEncoder,
  PING,
  REQUEST,
  RESET,
  RESPONSE,
  WINDOW_BYTES,
} from '../../core/src/transport/tunnel/frames.ts';
import { encode } from '@msgpack/msgpack';
import fc from 'fast-check';
import { createGateway } from 'ksqlkit/gateway';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { runs } from '../../core/test/arbitraries.ts';
import { WebSocket } from 'ws';
import { bytes, endless, PUSH, served, until } from './support.ts';

function tunnelTo(options, headers = {}) {
  const gateway = createGateway({
    upstream: 'http://ksql',
    fetch: async () => Response.json([]),
    ...options,
  });
  const tunnel = gateway.websocket(new Request('http://localhost/tunnel/1', { headers }));
  const socket = {
    frames: [],
    bufferedAmount: 0,
    send: (data) => socket.frames.push(decodeFrame(data)),
    close: (code, reason) => (socket.closed = { code, reason }),
  };
  tunnel.open(socket);
  onTestFinished(() => (tunnel.close(), gateway.close()));
  const send = (...frames) => frames.forEach((frame) => tunnel.message(encode(frame)));
  const query = (id) =>
    send(
      [REQUEST, id, 'POST', '/query-stream', {}],
      [DATA, id, bytes(JSON.stringify({ sql: PUSH }))],
      [END, id],
    );
  const of = (type) => socket.frames.filter((frame) => frame[0] === type);
  const received = () => of(DATA).reduce((size, frame) => size + frame[2].length, 0);
  return { tunnel, socket, send, query, of, received };
}

const id = fc.integer({ min: 1, max: 4 });
const headers = fc.dictionary(fc.stringMatching(/^[a-z ]{0,3}$/), fc.string(), { noNullPrototype: true });
const frames = fc.oneof(
  fc.tuple(
    fc.constant(REQUEST),
    id,
    fc.constantFrom('GET', 'POST', 'TRACE', ''),
    fc.constantFrom('/ksql', '/info', '', '@x/'),
    headers,
  ),
  fc.tuple(fc.constant(DATA), id, fc.uint8Array({ minLength: 1 })),
  fc.tuple(fc.constantFrom(END, RESET, PING), id),
  fc.tuple(fc.constant(CREDIT), id, id),
);

test('a frame decodes to itself, and any other message to a frame or a ProtocolError', () => {
  const write = frameEncoder();
  fc.assert(
    fc.property(frames, (frame) => void expect(decodeFrame(write(frame))).toEqual(frame)),
    { seed: 1 },
  );
  const damaged = fc.tuple(frames, fc.nat(), fc.nat(255)).map(([frame, at, byte]) => {
    const message = write(frame);
    message[at % message.length] = byte;
    return message;
  });
  const messages = fc.oneof(
    damaged,
    fc.uint8Array(),
    fc.string(),
    fc.jsonValue().map((value) => encode(value)),
  );
  fc.assert(
    fc.property(messages, (message) => {
      let frame;
      try {
        frame = decodeFrame(message);
      } catch (error) {
        return error instanceof ProtocolError;
      }
      return frame[0] >= REQUEST && frame[0] <= PING && Number.isSafeInteger(frame[1]) && frame[1] > 0;
    }),
    runs(5000),
  );
});

test('frames in any order leave no request open once the socket has closed', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(frames), async (sequence) => {
      let open = 0;
      const authorize = () => ++open > 0;
      const { tunnel, send } = tunnelTo({ authorize, log: ({ status }) => status === 101 || open-- });
      for (const frame of sequence) await send(frame);
      tunnel.close();
      await until(() => expect(open).toBe(0));
    }),
    runs(150),
  );
});

const post = [REQUEST, 1, 'POST', '/ksql', {}];
const chunk = [DATA, 1, new Uint8Array(65_536)];

test.each([
  ['an unknown type', [[9, 1]]],
  ['an oversized frame', [post, [DATA, 1, new Uint8Array(70_000)]]],
  ['data past the window', [post, chunk, chunk, chunk, chunk, chunk]],
  ['data after the end', [post, [END, 1], chunk]],
  ['credit for nothing', [post, [CREDIT, 1, 1]]],
  ['an id used twice', [post, post]],
  ['a response', [[RESPONSE, 1, 200, {}]]],
])('%s closes the socket', (_, sequence) => {
  const { socket, send } = tunnelTo();
  send(...sequence.slice(0, -1));
  expect(socket.closed).toBeUndefined();
  send(sequence.at(-1));
  expect(socket.closed.code).toBe(1008);
});

test('on Node, an oversized message is refused at the socket', async () => {
  const socket = new WebSocket(`${(await served()).url.replace('http', 'ws')}/tunnel/1`);
  await once(socket, 'open');
  socket.send(new Uint8Array(1e6));
  expect((await once(socket, 'close'))[0]).toBe(1009);
});

test('a body stops at its window, and at a full socket whatever the credit', async () => {
  const { socket, send, query, received } = tunnelTo({ fetch: endless().fetch });
  query(1);
  await until(() => expect(received()).toBe(WINDOW_BYTES));
  socket.bufferedAmount = 1e6;
  send([CREDIT, 1, 1000], [REQUEST, 2, 'GET', '/health', {}]);
  await until(() => expect(socket.frames.at(-1).slice(0, 3)).toEqual([RESPONSE, 2, 200]));
  expect(received()).toBe(WINDOW_BYTES);
  socket.bufferedAmount = 0;
  await until(() => expect(received()).toBe(WINDOW_BYTES + 1000 + '{"status":"ok"}'.length));

  socket.bufferedAmount = 1e7;
  send([REQUEST, 3, 'GET', '/health', {}]);
  await until(() => expect(socket.closed?.reason).toMatch(/not being read/));
});

test('a caller that stops answering heartbeats loses its socket and its queries', async () => {
  const { fetch, produced } = endless();
  const { socket, query, of } = tunnelTo({ fetch, heartbeatMs: 20 });
  query(1);
  await until(() => expect(socket.closed?.reason).toMatch(/Heartbeats/));
  expect([of(PING)[0], of(RESPONSE).length, produced.size]).toEqual([[PING, 20], 1, 0]);
});

test.each([
  [['https://app.example.com'], { cookie: 'real' }],
  [['*'], {}],
])(
  'with the origins %j, a frame cannot forge the headers that a browser or a proxy sets',
  async (origins, cookie) => {
    const seen = [];
    const trusted = { origin: 'https://app.example.com', 'x-user': 'real' };
    const authorize = (request) => seen.push(Object.fromEntries(request.headers)) > 0;
    const { send } = tunnelTo({ origins, authorize }, { ...trusted, cookie: 'real' });
    const forged = {
      Cookie: 'x',
      origin: 'x',
      host: 'x',
      'x-user': 'x',
      'X-Forwarded-For': 'x',
      authorization: 'own',
    };
    send([REQUEST, 1, 'GET', '/info', forged]);
    await until(() => expect(seen).toEqual([{ ...trusted, ...cookie, authorization: 'own' }]));
  },
);
