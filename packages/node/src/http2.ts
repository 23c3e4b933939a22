import type { Scope } from '@ksqlkit/core/internal';
import http2, { type ClientHttp2Session, type ClientHttp2Stream } from 'node:http2';
import type { SecureContextOptions } from 'node:tls';
import { exchange, IDLE_CONNECTION_MS, KEEP_ALIVE_MS, type HttpClient } from './exchange.ts';

/** ksqlDB's default for one connection. */
const MAX_STREAMS = 100;

interface Connection {
  readonly session: ClientHttp2Session;
  streams: number;
  idleTimer?: NodeJS.Timeout;
  idleSince?: number;
  /** Pending until the server has sent its limit on streams, or the connection has failed. */
  opening?: Promise<void>;
}

/**
 * nginx buffers a response's headers until it has more to send on the connection, and an insert sends no row
 * before those headers. The reply to a ping flushes them.
 */
function pingUntilAnswered(stream: ClientHttp2Stream): void {
  let timer: NodeJS.Timeout;
  const pingAfter = (ms: number) => {
    timer = setTimeout(() => {
      if (stream.session?.destroyed === false) stream.session.ping(() => undefined);
      pingAfter(Math.min(ms * 2, 5000));
    }, ms).unref();
  };
  const stop = () => clearTimeout(timer);
  stream.on('response', stop).on('close', stop);
  pingAfter(20);
}

/** A full-duplex `fetch` on `node:http2`, over TLS or in clear text with prior knowledge. */
export function http2Client(origin: string, tls: SecureContextOptions): HttpClient {
  const connections = new Set<Connection>();

  function connect(): Connection {
    const session = http2.connect(new URL(origin).origin, tls);
    const connection: Connection = { session, streams: 0 };
    connection.opening = new Promise<void>((resolve) =>
      session.on('remoteSettings', resolve).on('close', resolve),
    ).then(() => (connection.opening = undefined));
    // Each stream reports the error for itself.
    session.on('error', () => undefined).on('close', () => connections.delete(connection));
    session.on('connect', (_, socket) => socket.setKeepAlive(true, KEEP_ALIVE_MS));
    connections.add(connection);
    return connection;
  }

  function hasRoom({ session, streams, idleSince = Infinity, opening }: Connection): boolean {
    // After the process has been frozen, the idle timer has not fired yet.
    if (streams === 0 && Date.now() - idleSince >= IDLE_CONNECTION_MS) session.destroy();
    if (session.closed || session.destroyed) return false;
    return (
      Boolean(opening) ||
      streams < Math.min(session.remoteSettings.maxConcurrentStreams ?? Infinity, MAX_STREAMS)
    );
  }

  /** Only the request that opens a connection may use it before the server's limit is known. */
  async function acquire(scope: Scope): Promise<Connection> {
    let connection;
    while ((connection = [...connections].find(hasRoom))?.opening) {
      await scope.race(connection.opening);
    }
    connection ??= connect();
    clearTimeout(connection.idleTimer);
    connection.streams++;
    connection.session.ref();
    return connection;
  }

  /** An idle connection does not keep the process alive. */
  function release(connection: Connection): void {
    if (--connection.streams > 0 || connection.session.destroyed) return;
    connection.session.unref();
    connection.idleSince = Date.now();
    connection.idleTimer = setTimeout(() => connection.session.destroy(), IDLE_CONNECTION_MS).unref();
  }

  return {
    async fetch(url, init) {
      const { pathname, search } = new URL(url);
      const headers = { ...init.headers, ':method': init.method, ':path': pathname + search };
      const connection = await acquire(init.scope);
      let stream;
      try {
        stream = connection.session.request(headers, { endStream: false });
      } catch (error) {
        release(connection);
        throw error;
      }
      stream.on('close', () => release(connection));
      if (init.body instanceof ReadableStream) pingUntilAnswered(stream);
      return exchange(
        init,
        stream,
        () => {
          // The connection may be the reason for the abort, so it is not used for new streams.
          if (!stream.closed && !stream.readableEnded) connection.session.close();
          stream.destroy();
        },
        (deliver) =>
          stream.on('response', (received) =>
            deliver({
              status: received[':status'] ?? 0,
              headers: received,
              body: stream,
              isComplete: () => !stream.rstCode,
            }),
          ),
      );
    },
    close() {
      for (const { session, idleTimer } of connections) {
        clearTimeout(idleTimer);
        session.destroy();
      }
    },
  };
}
