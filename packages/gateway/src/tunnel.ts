// The gateway's end of the tunnel. Each exchange meets the same checks as a request by HTTP.
import { ProtocolError } from '@ksqlkit/core';
import { messageOf, startTimer, wire } from '@ksqlkit/core/internal';
import type { GatewaySocket, GatewayTunnel } from './api.ts';
import type { Incoming } from './call.ts';
import { encodeFrame } from './frames.ts';
import { Refusal } from './refusal.ts';
import type { Seat } from './seats.ts';
import { sendBody } from './share/outlet.ts';

export interface TunnelContext {
  /** What the paths of exchanges are relative to. */
  readonly baseUrl: string;
  /** Those of the request that opened the socket. */
  readonly headers: Headers;
  readonly heartbeatMs: number;
  /** Called once the socket is open. */
  readonly seat: () => Seat;
  readonly answer: (request: Incoming, seat: Seat) => Promise<Response>;
}

/** What some runtimes' sockets have. */
interface Socket extends GatewaySocket {
  binaryType?: string;
  readonly bufferedAmount?: number;
  getBufferedAmount?(): number;
  addEventListener?(type: string, listener: (event: { data?: unknown }) => void): void;
}

/** Credit is only the caller's word that it reads. Past this much unsent, bodies wait all the same. */
const CONGESTED_BYTES = 256 * 1024;
const CONGESTION_POLL_MS = 10;
/** Only a caller that keeps asking and never reads gets this far. */
const MAX_UNSENT_BYTES = 2 * 2 ** 20;
/** A client closes an idle socket long before this. */
const IDLE_MS = 300_000;

/** Headers that a browser or a proxy vouches for, and that a frame therefore cannot set. */
const VOUCHED =
  /^(host|origin|referer|cookie|forwarded|via|x-real-ip|content-length|(x-forwarded|cf|sec|proxy)-.*)$/;
/** Headers of the opening request that are about that request alone. */
const OWN = /^(accept|connection|upgrade|(content|sec-websocket)-.*)$/;

const METHOD = /^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS)$/i;

const GOING_AWAY = 1001;
const POLICY_VIOLATION = 1008;
const TRY_LATER = 1013;

export class Tunnel implements GatewayTunnel {
  readonly #context: TunnelContext;
  readonly #channels = new Map<number, wire.Channel>();
  readonly #link: wire.Link = { send: (frame) => this.#send(frame), congestion: () => this.#congestion() };
  #socket: Socket | undefined;
  #seat: Seat | undefined;
  #lastId = 0;
  #silences = 0;
  #usedAt = Date.now();
  #stopBeating: (() => void) | undefined;
  #poll: Promise<void> | undefined;

  constructor(context: TunnelContext) {
    this.#context = context;
  }

  open(socket: Socket): void {
    this.#socket = socket;
    if (socket.addEventListener) {
      if (socket.binaryType === 'blob') socket.binaryType = 'arraybuffer';
      socket.addEventListener('message', ({ data }) => this.message(data));
      socket.addEventListener('close', () => this.close());
      socket.addEventListener('error', () => this.close());
    }
    const { scope } = (this.#seat = this.#context.seat());
    // Sockets that open together, as after an outage, would otherwise all beat together and hold rows up.
    this.#beatLater(1 - Math.random());
    scope.onEnd(() => {
      const { reason } = scope;
      if (reason instanceof Refusal) this.#end(TRY_LATER, reason.message);
      else this.#end(GOING_AWAY, 'The gateway is shutting down.');
    });
  }

  message(data: unknown): void {
    if (!this.#socket) return;
    this.#silences = 0;
    try {
      this.#receive(wire.decodeFrame(data));
    } catch (error) {
      this.#end(POLICY_VIOLATION, messageOf(error));
    }
  }

  close(): void {
    this.#end(1000, '');
  }

  #receive(frame: wire.Frame): void {
    if (frame[0] === wire.PING) return;
    if (frame[0] === wire.RESPONSE) throw new ProtocolError('Only the gateway sends responses.');
    // A frame may cross with the end of its exchange.
    if (frame[0] !== wire.REQUEST) return this.#channels.get(frame[1])?.receive(frame);

    const [, id, method, path, headers] = frame;
    if (id <= this.#lastId) throw new ProtocolError('The ids of exchanges must rise.');
    const seat = this.#seat;
    seat?.ask();
    if (!seat || !this.#socket) return;
    if (this.#lastId === 0) this.#send([wire.PING, this.#context.heartbeatMs]);
    this.#lastId = id;
    this.#usedAt = Date.now();
    const channel = new wire.Channel(id, this.#link);
    this.#channels.set(id, channel);
    channel.scope.onEnd(() => this.#channels.delete(id));
    void this.#answer(channel, seat, method, path, headers)
      .then((response) => {
        if (!channel.scope.ended)
          this.#send([wire.RESPONSE, id, response.status, Object.fromEntries(response.headers)]);
        return sendBody(channel, response.body);
      })
      .catch(() => channel.reset());
  }

  async #answer(
    channel: wire.Channel,
    seat: Seat,
    method: string,
    path: string,
    given: Record<string, string>,
  ): Promise<Response> {
    let request;
    try {
      if (!path.startsWith('/') || !METHOD.test(method)) throw new TypeError('It is not a request.');
      const headers = new Headers(
        Object.entries(given).filter(([name]) => !VOUCHED.test(name.toLowerCase())),
      );
      for (const [name, value] of this.#context.headers) {
        // A browser repeats credentials that it has cached for the host. Those of the client are newer.
        if (!OWN.test(name) && !(name === 'authorization' && headers.has(name))) headers.set(name, value);
      }
      const { href: url } = new URL(this.#context.baseUrl + path);
      request = {
        method: method.toUpperCase(),
        url,
        headers,
        body: channel.incoming as Incoming['body'],
        signal: channel.scope,
      };
    } catch {
      return new Refusal(400, 'The method, path or headers of the request are malformed.').toResponse();
    }
    return this.#context.answer(request, seat);
  }

  #send(frame: wire.Frame): void {
    if (this.#unsent() > MAX_UNSENT_BYTES) {
      this.#end(POLICY_VIOLATION, 'The socket is not being read.');
      return;
    }
    try {
      this.#socket?.send(encodeFrame(frame));
    } catch {
      this.close();
    }
  }

  #unsent(): number {
    return this.#socket?.getBufferedAmount?.() ?? this.#socket?.bufferedAmount ?? 0;
  }

  /** A WebSocket does not say when it has drained. */
  #congestion(): Promise<void> | undefined {
    if (this.#unsent() < CONGESTED_BYTES) return undefined;
    return (this.#poll ??= new Promise((resolve) =>
      setTimeout(() => resolve((this.#poll = undefined)), CONGESTION_POLL_MS),
    ));
  }

  #beatLater(part = 1): void {
    const { heartbeatMs } = this.#context;
    this.#stopBeating = startTimer(heartbeatMs * part, () => {
      if (this.#channels.size > 0) this.#usedAt = Date.now();
      if (this.#silences++ >= wire.MISSED_HEARTBEATS) {
        this.#end(GOING_AWAY, 'Heartbeats went unanswered.');
        return;
      }
      if (Date.now() - this.#usedAt > IDLE_MS) {
        this.#end(GOING_AWAY, 'The socket was idle.');
        return;
      }
      this.#beatLater();
      this.#send([wire.PING, heartbeatMs]);
    });
  }

  #end(code: number, reason: string): void {
    const socket = this.#socket;
    if (!socket) return;
    this.#socket = undefined;
    this.#stopBeating?.();
    for (const channel of this.#channels.values()) channel.scope.end();
    this.#seat?.scope.end();
    try {
      socket.close(code, reason.slice(0, 120));
    } catch {
      // It has closed already.
    }
  }
}
