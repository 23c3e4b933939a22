// One request to /query-stream, from its header to its end.
import { ConnectionError } from '../base/errors.ts';
import { Scope } from '../base/scope.ts';
import { classifyError, ServerError } from '../replies/server-error.ts';
import type { CacheKey } from '../base/cache.ts';
import type { CallOptions } from '../session/options.ts';
import type { Session } from '../session/session.ts';
import { chunksOf, lineBlocks } from '../transport/body.ts';
import { DELIMITED, HEARTBEAT_HEADER, QUERY_KIND_HEADER, V1 } from '../transport/headers.ts';
import type { Reply } from '../transport/transport.ts';
import { cutShort, FrameReader, type QueryFrame, type Header } from './frames.ts';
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
  /** Ends when the connection is closed. */
  readonly scope: Scope;
  /** Ends only when the query is complete. Anything less throws, after the frames that came before it. */
  readonly frames: AsyncGenerator<QueryFrame<R>, void>;
}

const ONLY_DELIMITED: CacheKey<true> = 'only delimited';

/**
 * Opens a query, which runs until its frames end or `scope` does, and hands it to `use`. Both are retried,
 * except when reopening after `previous`. A query that has shown deletes is never reopened without them.
 */
export async function withConnection<R, T extends object>(
  session: Session,
  request: QueryRequest,
  options: ConnectionOptions<R>,
  scope: Scope,
  use: (connection: Connection<R>) => T | Promise<T>,
  previous?: Header,
): Promise<T> {
  const { body, push } = request;
  const validationSql = typeof body.sql === 'string' ? `EXPLAIN ${body.sql}` : undefined;
  const json = JSON.stringify(body);
  const send = (accept: string, within = scope, noRetry = Boolean(previous)) =>
    session.send(
      {
        path: '/query-stream',
        body: json,
        accept,
        read: true,
        noRetry,
        push: push !== false,
        validationSql,
        sessionVariables: body.sessionVariables,
      },
      within,
      async (response, attempt) => use(await receive(session, request, options, response, attempt)),
    );
  if (previous?.format === 'v1') return send(V1);
  if (session.cache.get(ONLY_DELIMITED)) return send(DELIMITED);

  const refused = (error: unknown) => {
    if (error instanceof ServerError && classifyError(error).kind === 'no such route') return error;
    throw error;
  };
  const first = await send(V1).catch(refused);
  if (!(first instanceof ServerError)) return first;
  const trial = new Scope(scope);
  const delimited = await send(DELIMITED, trial);
  // A server refuses a format with 406 or a bare 404. But a balancer that has no server for a moment
  // says 404 too, so that is believed only if it comes again now that the other format has worked.
  const second = first.status === 406 ? first : await send(V1, scope, true).catch(refused);
  if (second instanceof ServerError) {
    session.cache.set(ONLY_DELIMITED, true);
    return delimited;
  }
  trial.end();
  return second;
}

async function receive<R>(
  session: Session,
  request: QueryRequest,
  options: ConnectionOptions<R>,
  response: Reply,
  scope: Scope,
): Promise<Connection<R>> {
  const heartbeatMs = Number(response.headers.get(HEARTBEAT_HEADER));
  const idleMs = options.idleTimeoutMs ?? (heartbeatMs > 0 ? heartbeatMs * 3 : Infinity);
  const blocks = lineBlocks(chunksOf(response, scope, idleMs), session.limits.lineBytes);
  const reader = new FrameReader({ ...request.values, maxDepth: session.limits.depth });
  const push = request.push ?? response.headers.get(QUERY_KIND_HEADER) === 'push';

  const pending: QueryFrame[] = [];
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

  async function* frames(): AsyncGenerator<QueryFrame, void> {
    try {
      for (;;) {
        for (const frame of pending.splice(0)) yield frame;
        if (!more) break;
        more = await readBlock();
      }
      if (fault) throw fault.error;
      // Only a pull query on a table ends with no final message.
      if (header && reader.closed && !reader.finalMessage && reader.rowCount === 0)
        await request.checkEmpty?.(header, scope);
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
    frames: schema ? validated(frames(), schema) : (frames() as AsyncGenerator<QueryFrame<R>, void>),
  };
}
