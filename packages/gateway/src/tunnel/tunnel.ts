// The gateway's end of the WebSocket tunnel (docs/tunnel.md). An exchange is one HTTP request and its response,
// and passes the same checks as a request over HTTP.
import { ProtocolError } from '@ksqlkit/core';
import { messageOf, startTimer, wire } from '@ksqlkit/core/internal';
import type { SocketSlot } from '../admission/socket-slots.ts';
import type { GatewaySocket, GatewayTunnel } from '../api.ts';
import type { IncomingRequest } from '../base/call.ts';
import { GatewayError } from '../base/gateway-error.ts';
import { sendBody } from '../response/sink.ts';
import { encodeFrame } from './frames.ts';

export interface TunnelContext {
  /** What the paths of exchanges are relative to. */
  readonly baseUrl: string;
  /** The headers of the upgrade request. */
  readonly headers: Headers;
  readonly heartbeatMs: number;
  /** Called once the socket is open. */
  readonly openSlot: () => SocketSlot;
  readonly respond: (request: IncomingRequest, slot: SocketSlot) => Promise<Response>;
}

/** The members that only some runtimes' sockets have. */
interface Socket extends GatewaySocket {
  binaryType?: string;
  readonly bufferedAmount?: number;
  getBufferedAmount?(): number;
  addEventListener?(type: string, listener: (event: { data?: unknown }) => void): void;
}

/** Sending pauses while this much is unsent, even if there is credit. A client can grant credit and never read. */
const CONGESTED_BYTES = 256 * 1024;
const CONGESTION_POLL_MS = 10;
/**
 * The socket is closed at this much unsent, which only a client that keeps sending requests and never reads can
 * reach.
 */
const MAX_UNSENT_BYTES = 2 * 2 ** 20;
/** A client closes an idle socket long before this. */
const IDLE_MS = 300_000;

/** Headers that are trusted because a browser or proxy sets them. A frame cannot set these. */
const PROTECTED_HEADER =
  /^(host|origin|referer|cookie|forwarded|via|x-real-ip|content-length|(x-forwarded|cf|sec|proxy)-.*)$/;
/** Headers of the upgrade request that are not copied to the exchanges. */
const UPGRADE_ONLY_HEADER = /^(accept|connection|upgrade|(content|sec-websocket)-.*)$/;

const METHOD = /^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS)$/i;

const GOING_AWAY = 1001;
const POLICY_VIOLATION = 1008;
const TRY_LATER = 1013;

export class Tunnel implements GatewayTunnel {
  readonly #context: TunnelContext;
  readonly #channels = new Map<number, wire.Channel>();
  readonly #link: wire.Link = { send: (frame) => this.#send(frame), congestion: () => this.#congestion() };
  #socket: Socket | undefined;
  #slot: SocketSlot | undefined;
  #lastId = 0;
  #missedHeartbeats = 0;
  #usedAt = Date.now();
  #stopHeartbeat: (() => void) | undefined;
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
    const { scope } = (this.#slot = this.#context.openSlot());
    // The first heartbeat comes at a random time. Otherwise sockets that opened together, as after an outage,
    // would all send theirs at once and delay rows.
    this.#scheduleHeartbeat(1 - Math.random());
    scope.onEnd(() => {
      const { reason } = scope;
      if (reason instanceof GatewayError) this.#end(TRY_LATER, reason.message);
      else this.#end(GOING_AWAY, 'The gateway is shutting down.');
    });
  }

  message(data: unknown): void {
    if (!this.#socket) return;
    this.#missedHeartbeats = 0;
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
    // A frame for an unknown exchange is ignored. It may have been in flight when the exchange ended.
    if (frame[0] !== wire.REQUEST) return this.#channels.get(frame[1])?.receive(frame);

    const [, id, method, path, headers] = frame;
    if (id <= this.#lastId) throw new ProtocolError('The ids of exchanges must rise.');
    const slot = this.#slot;
    slot?.countRequest();
    if (!slot || !this.#socket) return;
    if (this.#lastId === 0) this.#send([wire.PING, this.#context.heartbeatMs]);
    this.#lastId = id;
    this.#usedAt = Date.now();
    const channel = new wire.Channel(id, this.#link);
    this.#channels.set(id, channel);
    channel.scope.onEnd(() => this.#channels.delete(id));
    void this.#respond(channel, slot, method, path, headers)
      .then((response) => {
        if (!channel.scope.ended)
          this.#send([wire.RESPONSE, id, response.status, Object.fromEntries(response.headers)]);
        return sendBody(channel, response.body);
      })
      .catch(() => channel.reset());
  }

  async #respond(
    channel: wire.Channel,
    slot: SocketSlot,
    method: string,
    path: string,
    given: Record<string, string>,
  ): Promise<Response> {
    let request;
    try {
      if (!path.startsWith('/') || !METHOD.test(method)) throw new TypeError('It is not a request.');
      const headers = new Headers(
        Object.entries(given).filter(([name]) => !PROTECTED_HEADER.test(name.toLowerCase())),
      );
      for (const [name, value] of this.#context.headers) {
        // The frame's `Authorization` wins. The upgrade's may be an older one that the browser cached for the
        // host.
        if (!UPGRADE_ONLY_HEADER.test(name) && !(name === 'authorization' && headers.has(name)))
          headers.set(name, value);
      }
      const { href: url } = new URL(this.#context.baseUrl + path);
      request = {
        method: method.toUpperCase(),
        url,
        headers,
        body: channel.incoming as IncomingRequest['body'],
        signal: channel.scope,
      };
    } catch {
      return new GatewayError(400, 'The method, path or headers of the request are malformed.').toResponse();
    }
    return this.#context.respond(request, slot);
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

  /**
   * Returns a promise to wait for while the socket is congested. It polls, because a WebSocket has no drain
   * event.
   */
  #congestion(): Promise<void> | undefined {
    if (this.#unsent() < CONGESTED_BYTES) return undefined;
    return (this.#poll ??= new Promise((resolve) =>
      setTimeout(() => resolve((this.#poll = undefined)), CONGESTION_POLL_MS),
    ));
  }

  #scheduleHeartbeat(fraction = 1): void {
    const { heartbeatMs } = this.#context;
    this.#stopHeartbeat = startTimer(heartbeatMs * fraction, () => {
      if (this.#channels.size > 0) this.#usedAt = Date.now();
      if (this.#missedHeartbeats++ >= wire.MISSED_HEARTBEATS) {
        this.#end(GOING_AWAY, 'Heartbeats went unanswered.');
        return;
      }
      if (Date.now() - this.#usedAt > IDLE_MS) {
        this.#end(GOING_AWAY, 'The socket was idle.');
        return;
      }
      this.#scheduleHeartbeat();
      this.#send([wire.PING, heartbeatMs]);
    });
  }

  #end(code: number, reason: string): void {
    const socket = this.#socket;
    if (!socket) return;
    this.#socket = undefined;
    this.#stopHeartbeat?.();
    for (const channel of this.#channels.values()) channel.scope.end();
    this.#slot?.scope.end();
    try {
      socket.close(code, reason.slice(0, 120));
    } catch {
      // It has closed already.
    }
  }
}
