// One request to /query-stream, from its header to its end.
import { ConnectionError } from '../base/errors.ts';
import { Scope } from '../base/scope.ts';
import { ServerError } from '../replies/server-error.ts';
import type { CallOptions } from '../session/options.ts';
import type { Session } from '../session/session.ts';
import { chunksOf, lineBlocks } from '../transport/body.ts';
import { DELIMITED, HEARTBEAT_HEADER, QUERY_KIND_HEADER, V1 } from '../transport/headers.ts';
import { cutShort, FrameReader, type Frame, type Header } from './frames.ts';
import type { QueryRequest } from './request.ts';
import { validated, type StandardSchema } from './standard-schema.ts';

export interface ConnectionOptions<R> extends CallOptions {
  schema?: StandardSchema<R>;
  idleTimeoutMs?: number;
  reconnect?: unknown;
  resume?: unknown;
}

export interface Connection<R> extends Header {
  readonly push: boolean;
  /** Ends with the connection. */
  readonly scope: Scope;
  /** Ends only when the query is complete. Anything less throws, after the frames that came before it. */
  readonly frames: AsyncGenerator<Frame<R>, void>;
}

/**
 * Opens a query, which runs until its frames end or `scope` does, and hands it to `use`. Both are retried,
 * except when reopening: that is one attempt in the `format` of before, so that deletes never go missing.
 */
export async function withConnection<R, T>(
  session: Session,
  request: QueryRequest,
  options: ConnectionOptions<R>,
  scope: Scope,
  use: (connection: Connection<R>) => T | Promise<T>,
  format?: Header['format'],
): Promise<T> {
  const send = (accept: string) =>
    session.send(
      {
        path: '/query-stream',
        body: JSON.stringify(request.body),
        accept,
        read: !format,
        push: request.push,
      },
      scope,
      async (response) => {
        const attempt = new Scope(scope.signal);
        try {
          return await use(await receive(session, request, options, response, attempt));
        } catch (error) {
          attempt.end(error);
          throw error;
        }
      },
    );
  if (format) return send(format === 'v1' ? V1 : DELIMITED);
  if (session.delimitedOnly) return send(DELIMITED);
  try {
    return await send(V1);
  } catch (error) {
    // A server answers an Accept that it does not know with 406, or with a 404 that is not its own JSON.
    const refused =
      error instanceof ServerError && (error.status === 406 || (error.status === 404 && !error.errorCode));
    if (!refused) throw error;
    const result = await send(DELIMITED);
    session.delimitedOnly = true;
    return result;
  }
}

async function receive<R>(
  session: Session,
  request: QueryRequest,
  options: ConnectionOptions<R>,
  response: Response,
  scope: Scope,
): Promise<Connection<R>> {
  const heartbeatMs = Number(response.headers.get(HEARTBEAT_HEADER));
  const idleMs = options.idleTimeoutMs ?? (heartbeatMs > 0 ? heartbeatMs * 3 : Infinity);
  const blocks = lineBlocks(chunksOf(response, scope, idleMs), session.limits.lineBytes);
  const reader = new FrameReader({ ...session.values, maxDepth: session.limits.depth });
  const push = request.push ?? response.headers.get(QUERY_KIND_HEADER) === 'push';

  const pending: Frame[] = [];
  // A fault waits until the rows before it have been taken.
  let fault: { error: unknown } | undefined;
  const readBlock = async (): Promise<boolean> => {
    const { done, value } = await blocks.next();
    try {
      if (!done) reader.read(value, pending);
    } catch (error) {
      fault = { error };
    }
    return !done && !fault;
  };

  let more = true;
  while (!reader.header && more) more = await readBlock();
  const { header } = reader;
  if (!header) throw fault ? fault.error : cutShort();

  async function* frames(): AsyncGenerator<Frame, void> {
    try {
      for (;;) {
        for (const frame of pending.splice(0)) yield frame;
        if (!more) break;
        more = await readBlock();
      }
      if (fault) throw fault.error;
      const v1 = header?.format === 'v1';
      if (v1 && !reader.closed) throw cutShort();
      if (push && !(v1 ? reader.finalMessage === 'Limit Reached' : reader.rowCount >= request.limit)) {
        const hint = options.reconnect || options.resume ? '' : ' Set reconnect to reopen it.';
        throw new ConnectionError(
          `The server ended the push query: it is shutting down, or the query was terminated.${hint}`,
          { code: 'query_ended' },
        );
      }
    } finally {
      scope.end();
    }
  }
  const { schema } = options;
  return {
    ...header,
    push,
    scope,
    frames: schema ? validated(frames(), schema) : (frames() as AsyncGenerator<Frame<R>, void>),
  };
}
