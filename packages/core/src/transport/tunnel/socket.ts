// The client's end of the tunnel: a `fetch` that sends its requests over one WebSocket.
import { ConnectionError, messageOf, UsageError } from '../../base/errors.ts';
import { startTimer, type Scope } from '../../base/scope.ts';
import { inBrowser, type Send } from '../transport.ts';
import { Channel, type Link } from './channel.ts';
import {
  decodeFrame,
  END,
  frameEncoder,
  MAX_FRAME_BYTES,
  MISSED_HEARTBEATS,
  PING,
  REQUEST,
  RESPONSE,
  type Frame,
} from './frames.ts';

/** The time-out for opening. After failures, a browser itself delays a new socket by up to five seconds. */
const OPEN_MS = 10_000;

/**
 * Opens the socket at `url + path`, for requests under `url`. It lives as long as `scope`, and ends
 * `scope` when it fails or has been idle for a while.
 */
export async function openTunnel(url: string, path: string, scope: Scope): Promise<Send> {
  scope.signal.throwIfAborted();
  const socket = new WebSocket(url.replace('http', 'ws') + path);
  socket.binaryType = 'arraybuffer';
  const encode = frameEncoder();
  const link: Link = {
    send(frame) {
      if (!scope.signal.aborted) socket.send(encode(frame));
    },
  };
  const exchanges = new Map<number, { channel: Channel; respond: (response: Response) => void }>();
  let lastId = 0;

  const fail = (what: string, cause?: unknown) =>
    scope.end(
      new ConnectionError(
        lastId
          ? `The WebSocket to ${url} ${what}.`
          : `The WebSocket to ${url} did not open. Check that it is a ksqlkit gateway, is up, and allows this origin.`,
        { code: lastId ? 'connection_lost' : 'connection_failed', cause },
      ),
    );

  // Until the first PING gives the gateway's interval, the same timer is the time-out for opening.
  let heartbeatMs = OPEN_MS;
  let missedHeartbeats = MISSED_HEARTBEATS - 1;
  let stopWatching: (() => void) | undefined;
  // This counts timer ticks, not elapsed time. A page that was frozen then gets to read its queued frames
  // first.
  const watch = () => {
    stopWatching?.();
    stopWatching = startTimer(heartbeatMs, () =>
      ++missedHeartbeats < MISSED_HEARTBEATS ? watch() : fail('went silent'),
    );
  };
  let stopIdling: (() => void) | undefined;
  // An open WebSocket keeps a script from exiting, so outside a browser an idle one is closed almost at once.
  const idle = () => (stopIdling = startTimer(inBrowser() ? 30_000 : 100, () => scope.end()));

  function receive(frame: Frame): void {
    missedHeartbeats = 0;
    if (frame[0] === PING) {
      heartbeatMs = frame[1];
      watch();
      link.send(frame);
      return;
    }
    const exchange = exchanges.get(frame[1]);
    if (!exchange || frame[0] === REQUEST) return;
    const { channel, respond } = exchange;
    if (frame[0] === RESPONSE) {
      const [, , status, headers] = frame;
      respond(new Response([204, 205, 304].includes(status) ? null : channel.incoming, { status, headers }));
      return;
    }
    channel.receive(frame);
    if (frame[0] === END) channel.scope.end();
  }

  socket.onmessage = ({ data }) => {
    try {
      receive(decodeFrame(data));
    } catch (error) {
      fail(`failed: ${messageOf(error)}`, error);
    }
  };
  socket.onerror = () => fail('failed');
  socket.onclose = ({ reason }) => fail(`closed${reason && ` (${reason})`}`);
  watch();
  scope.onEnd(() => {
    for (const { channel } of exchanges.values()) channel.scope.end(scope.signal.reason);
    stopWatching?.();
    stopIdling?.();
    socket.onmessage = null;
    socket.close();
  });
  await scope.race(new Promise((resolve) => (socket.onopen = resolve)));
  missedHeartbeats = 0;
  idle();

  return (address, { method, headers, body, scope: call }) =>
    new Promise((respond, reject) => {
      call.throwIfEnded();
      scope.signal.throwIfAborted();
      const id = ++lastId;
      const head = encode([REQUEST, id, method, address.slice(url.length), headers]);
      if (head.length > MAX_FRAME_BYTES) throw new UsageError('The headers are too large for the tunnel.');
      socket.send(head);
      const channel: Channel = new Channel(id, link, () => channel.reset());
      exchanges.set(id, { channel, respond });
      stopIdling?.();
      channel.scope.onEnd(call.onEnd(() => channel.reset(call.reason)));
      channel.scope.onEnd(() => {
        reject(channel.scope.signal.reason);
        exchanges.delete(id);
        if (exchanges.size === 0) idle();
      });
      void channel.send(body instanceof ReadableStream ? body : new Response(body).body);
    });
}
