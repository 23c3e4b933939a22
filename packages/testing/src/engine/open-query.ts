// Opens the pull or push query of one request.
import * as v from 'valibot';
import { ApiError, UnsupportedError } from '../errors.ts';
import type { Select } from '../sql/ast.ts';
import type { Catalog } from './catalog.ts';
import { Consumer } from './consumer.ts';
import { randomDigits, transientId } from './names.ts';
import { fieldsOf, planSelect, type Plan } from './plan.ts';
import { isCached, readsFromEarliest, type Properties } from './properties.ts';
import { planPull } from './pull.ts';
import { startPush } from './push.ts';
import { RecordCache } from './record-cache.ts';
import { scan } from './scan.ts';
import type { Source } from './source.ts';
import { TaskOffsets } from './task-offsets.ts';
import type { Change } from './topic.ts';

export interface QueryRequest {
  readonly sql: string;
  readonly properties: Properties;
  readonly requestProperties: Properties;
  /** Aborts when the request ends. */
  readonly signal: AbortSignal;
}

type Result = Change | { readonly token: string };

export interface QueryResults {
  readonly id: string;
  readonly plan: Plan;
  readonly consumer: Consumer;
  /** Throws an ApiError if a row ends the query. */
  readonly results: Iterable<Result> | AsyncIterable<Result>;
}

export function openQuery(catalog: Catalog, select: Select, request: QueryRequest): QueryResults {
  const source = catalog.source(select.from);
  const plan = select.push ? planSelect(select, source) : planPull(catalog, select, source);
  catalog.checkWriters(source);
  if (!select.push) return openPull(catalog, plan, request);
  return isScalable(catalog, select, source, request.properties)
    ? openScalablePush(catalog, plan, request)
    : openPush(catalog, plan, request);
}

function openPull(catalog: Catalog, plan: Plan, { sql, properties, signal }: QueryRequest): QueryResults {
  const { source } = plan;
  const isTable = source.type === 'TABLE';
  if (isTable && String(properties.get('ksql.query.pull.table.scan.enabled')) === 'false')
    throw new UnsupportedError('Turning table scans off');
  const id = isTable ? `query_${randomDigits()}` : transientId(source);
  const consumer = new Consumer(catalog, { id, sql, kind: 'pull', signal }, source.topic);
  return { id, plan, consumer, results: isTable ? scan(catalog, plan) : plan.run(source.topic.read(0)) };
}

function openPush(catalog: Catalog, plan: Plan, { sql, properties, signal }: QueryRequest): QueryResults {
  const { source } = plan;
  const cache = new RecordCache(plan, isCached(properties));
  const fromEarliest = readsFromEarliest(properties, source.type);
  checkPushLimit(catalog, sql);
  const [id, offsets] = [transientId(source), new TaskOffsets(source.topic)];
  const listed = { id, sql, source, fields: fieldsOf(plan), offsets };
  const consumer = new Consumer(catalog, { id, sql, kind: 'push', listed, signal }, source.topic);
  const results = startPush({ plan, cache, consumer, offsets, fromEarliest }, catalog.timing);
  return { id, plan, consumer, results };
}

function checkPushLimit({ open, maxPushQueries }: Catalog, sql: string): void {
  if (open.size < maxPushQueries) return;
  const count = [...open.values()].filter(({ kind }) => kind === 'push').length;
  if (count < maxPushQueries) return;
  // Clients recognise this error by the words "number of active, push queries".
  throw new ApiError(
    `Not executing '${sql}', as the number of active, push queries would exceed the limit of ${maxPushQueries}.`,
  );
}

/** A query that does not qualify runs as an ordinary one, with no warning. Even `'true'` as a string does not qualify. */
function isScalable(catalog: Catalog, select: Select, source: Source, properties: Properties): boolean {
  return (
    properties.get('ksql.query.push.v2.enabled') === true &&
    select.groupBy.length === 0 &&
    // For this check the default is `latest`, even on a table.
    !readsFromEarliest(properties, 'STREAM') &&
    catalog.writersOf(source).length === 1
  );
}

/** A scalable (v2) push query sends no deletes. It can send a continuation token after each batch of rows. */
function openScalablePush(catalog: Catalog, plan: Plan, request: QueryRequest): QueryResults {
  const { sql, properties, requestProperties, signal } = request;
  const { topic } = plan.source;
  const token = requestProperties.get('request.ksql.query.push.continuation.token');
  const offset = token == null ? topic.end : decodeToken(token);
  const sendsTokens = String(properties.get('ksql.query.push.v2.continuation.tokens.enabled')) === 'true';
  const id = `SCALABLE_PUSH_QUERY_${crypto.randomUUID()}`;
  const consumer = new Consumer(catalog, { id, sql, kind: 'scalable', signal }, topic);
  consumer.offset = offset;

  async function* results(): AsyncGenerator<Result, void> {
    while (!consumer.ended) {
      const start = consumer.offset;
      for (const change of plan.run(await consumer.next())) if (!change.deleted) yield change;
      if (sendsTokens) yield { token: encodeToken(start, consumer.offset) };
    }
  }
  return { id, plan, consumer, results: results() };
}

const tokenSchema = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({ e: v.object({ o: v.strictTuple([v.number()]) }) }),
);

function encodeToken(start: number, end: number): string {
  return btoa(JSON.stringify({ s: { o: [start] }, e: { o: [end] }, v: 0 }));
}

/** The offset to resume from. */
function decodeToken(token: unknown): number {
  try {
    return v.parse(tokenSchema, atob(v.parse(v.string(), token))).e.o[0];
  } catch {
    throw new ApiError("Couldn't decode push offset range token");
  }
}
