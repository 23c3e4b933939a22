// Sends one request to /query-stream, and reads its response from the header to the end.
import { ConnectionError, TimeoutError } from '../base/errors.ts';
import { Scope } from '../base/scope.ts';
import type { CallOptions } from '../session/options.ts';
import type { Node } from '../session/nodes.ts';
import type { Session } from '../session/session.ts';
import { chunksOf, lineBlocks } from '../transport/body.ts';
import { HEARTBEAT_HEADER, QUERY_KIND_HEADER, V1 } from '../transport/headers.ts';
import type { Reply } from '../transport/transport.ts';
import { cellsReader } from '../values/cells.ts';
import type { ValueOptions } from '../values/options.ts';
import { rowReader, type Row } from '../values/read-row.ts';
import type { Read } from '../values/read-scalars.ts';
import type { Field } from '../values/types.ts';
import { cutShort, FrameReader, type QueryFrame, type Header } from './frames.ts';
import type { QueryRequest } from './request.ts';
import { validated, type StandardSchema } from './standard-schema.ts';

export interface ConnectionOptions<R> extends CallOptions {
  schema?: StandardSchema<R>;
  idleTimeoutMs?: number;
  reconnect?: unknown;
  resume?: unknown;
}

export interface Connection<R, D = Row> extends Header {
  /** The node that runs the query. */
  readonly node: Node;
  readonly push: boolean;
  /** Ends when the connection is closed. */
  readonly scope: Scope;
  /** Finishes only if the query is complete. Otherwise it throws, after the frames that did arrive. */
  readonly frames: AsyncGenerator<QueryFrame<R, D>, void>;
}

/** Opens a query within the call's time-out. After that it runs until its frames end or `parent` does. */
export async function openConnection<R, D = Row>(
  session: Session,
  request: QueryRequest,
  options: ConnectionOptions<R>,
  parent: Scope,
  noRetry = false,
): Promise<Connection<R, D>> {
  const attempt = new Scope(parent);
  try {
    const [ms, message] = session.timeout(options);
    attempt.setDeadline(ms, `${message} A proxy may hold rows back: in nginx, set proxy_buffering off.`);
    const connection = await withConnection(session, request, options, attempt, (it) => it, noRetry);
    attempt.clearDeadline();
    connection.scope.onEnd(() => attempt.end());
    return connection as Connection<R, unknown> as Connection<R, D>;
  } catch (error) {
    attempt.end(error);
    throw error;
  }
}

/**
 * Closes the query of a lost connection, in case the server has not noticed the loss. Usually it has, and
 * answers 400.
 */
export async function closeLost(
  session: Session,
  queryId: string | undefined,
  { signal }: Scope,
): Promise<void> {
  // The pooled connections may be dead too, so the time-out is short. The reconnect loop then tries again.
  await session
    .text({ path: '/close-query', body: JSON.stringify({ queryId }) }, { signal, timeoutMs: 5000 })
    .catch((error: unknown) => {
      if (error instanceof TimeoutError) throw error;
    });
}

/**
 * Opens a query and passes the connection to `use`. The query runs until its frames end or `scope` does. A
 * transient failure in either step is retried, unless `noRetry` is set.
 */
export function withConnection<R, T>(
  session: Session,
  request: QueryRequest,
  options: ConnectionOptions<R>,
  scope: Scope,
  use: (connection: Connection<R>) => T | Promise<T>,
  noRetry = false,
): Promise<T> {
  const { body, push } = request;
  return session.send(
    {
      path: '/query-stream',
      body: JSON.stringify(body),
      accept: V1,
      read: true,
      noRetry,
      push: push !== false,
      validationSql: typeof body.sql === 'string' ? `EXPLAIN ${body.sql}` : undefined,
      sessionVariables: body.sessionVariables,
    },
    scope,
    async (response, attempt, node) => use(await receive(session, request, options, response, node, attempt)),
  );
}

async function receive<R>(
  session: Session,
  request: QueryRequest,
  options: ConnectionOptions<R>,
  response: Reply,
  node: Node,
  scope: Scope,
): Promise<Connection<R>> {
  const { values, asText, limit, checkEmpty } = request;
  const { limits } = session;
  const heartbeatMs = Number(response.headers.get(HEARTBEAT_HEADER));
  if (options.reconnect || options.resume) node.transport.endWhenOffline?.(scope);
  session.openQueries++;
  scope.onEnd(() => session.openQueries--);
  const connection = (await readConnection<unknown>(response, node, scope, {
    rowReader: asText ? cellsReader : (fields) => rowReader(fields, { ...values, maxDepth: limits.depth }),
    names: asText ? 'exact' : values.names,
    limits,
    push: request.push ?? response.headers.get(QUERY_KIND_HEADER) === 'push',
    idleMs: options.idleTimeoutMs ?? (heartbeatMs > 0 ? heartbeatMs * 3 : Infinity),
    limit,
    checkEmpty,
    endHint: options.reconnect || options.resume ? '' : ' Set reconnect to reopen it.',
  })) as Connection<Row>;
  const { schema } = options;
  return schema
    ? { ...connection, frames: validated(connection.frames, schema) }
    : (connection as Connection<R>);
}

export interface ReadSettings<R> {
  readonly rowReader: (fields: readonly Field[]) => Read<R>;
  readonly names: ValueOptions['names'];
  readonly limits: { readonly lineBytes: number; readonly depth: number };
  readonly push: boolean;
  /** A silence of this length counts as a loss. */
  readonly idleMs: number;
  /** The query's LIMIT. */
  readonly limit?: number;
  /** Added to the error for a push query that the server ends. */
  readonly endHint?: string;
  readonly checkEmpty?: QueryRequest['checkEmpty'];
}

/** Reads a response as far as its header. */
export async function readConnection<R>(
  response: Reply,
  node: Node,
  scope: Scope,
  settings: ReadSettings<R>,
): Promise<Connection<R, R>> {
  const { rowReader, names, limits, push, idleMs } = settings;
  const blocks = lineBlocks(chunksOf(response, scope, idleMs), limits.lineBytes);
  const body = new ResponseBody(blocks, new FrameReader(rowReader, names, limits.depth));
  const header = await body.header();
  return { node, push, scope, frames: body.frames(header, settings, scope), ...header };
}

/**
 * Reads a query's response: first its header, and then its frames. `frames` is a method because V8 keeps the
 * closure of a nested generator function until a full garbage collection, which would slow pull queries down.
 */
class ResponseBody<R> {
  readonly #blocks: AsyncIterator<string, void>;
  readonly #reader: FrameReader<R>;
  readonly #pending: QueryFrame<R, R>[] = [];
  #hasMore = true;
  /** An error is thrown only after the rows before it have been yielded. */
  #failure: { error: unknown } | undefined;

  constructor(blocks: AsyncIterator<string, void>, reader: FrameReader<R>) {
    this.#blocks = blocks;
    this.#reader = reader;
  }

  async header(): Promise<Header> {
    const reader = this.#reader;
    while (!reader.header && this.#hasMore) this.#parse(await this.#blocks.next());
    if (!reader.header) throw this.#failure ? this.#failure.error : cutShort();
    return reader.header;
  }

  async *frames(
    header: Header,
    { push, limit = Infinity, endHint = '', checkEmpty }: ReadSettings<R>,
    scope: Scope,
  ): AsyncGenerator<QueryFrame<R, R>, void> {
    const reader = this.#reader;
    try {
      for (;;) {
        for (const frame of this.#pending.splice(0)) yield frame;
        if (!this.#hasMore) break;
        this.#parse(await this.#blocks.next());
      }
      if (this.#failure) throw this.#failure.error;
      // Only a pull query on a table ends with no final message.
      if (reader.closed && !reader.finalMessage && reader.rowCount === 0) await checkEmpty?.(header, scope);
      const v1 = header.format === 'v1';
      if (v1 && !reader.closed) throw cutShort();
      if (push && !(v1 ? reader.finalMessage === 'Limit Reached' : reader.rowCount >= limit)) {
        throw new ConnectionError(
          `The server ended the push query: it is shutting down, or the query was terminated.${endHint}`,
          { code: 'query_ended' },
        );
      }
    } finally {
      scope.end();
    }
  }

  #parse({ done, value }: IteratorResult<string, void>): void {
    try {
      if (!done) this.#reader.read(value, this.#pending);
    } catch (error) {
      this.#failure = { error };
    }
    this.#hasMore = !done && !this.#failure;
  }
}
