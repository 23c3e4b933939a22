import * as v from 'valibot';
import { isCached, readsFromEarliest, type Catalog, type Properties } from '../engine/catalog.ts';
import { Feed } from '../engine/feed.ts';
import { randomDigits, transientId } from '../engine/names.ts';
import { fieldsOf, planSelect, type Plan } from '../engine/plan.ts';
import { Progress } from '../engine/progress.ts';
import { currentRows, planPull } from '../engine/pull.ts';
import type { Source } from '../engine/source.ts';
import type { Change } from '../engine/topic.ts';
import { aboutStatement, Refusal, Unsupported } from '../refusal.ts';
import type { Select } from '../sql/ast.ts';
import { parseOne } from '../sql/script.ts';
import type { Field } from '../values/types.ts';
import { writeRow } from '../values/write-json.ts';
import * as http from './exchange.ts';
import { DELIMITED, FORMATS, V1, V1_TABLE_PULL, type Format } from './formats.ts';
import { printDelimited } from './print.ts';

const requestSchema = v.object({
  sql: v.string(),
  properties: http.propertiesSchema,
  requestProperties: http.propertiesSchema,
  sessionVariables: http.variablesSchema,
});
type QueryRequest = v.InferOutput<typeof requestSchema>;

const offsetsSchema = v.object({ o: v.strictTuple([v.number()]) });
const tokenSchema = v.object({ e: offsetsSchema });

/** `POST /query-stream` */
export async function queryStream(exchange: http.Exchange): Promise<http.Reply> {
  const contentType = http.negotiate(exchange.headers, [DELIMITED, 'application/json', V1]);
  if (!contentType) return http.NOT_FOUND;
  const request = await http.readJson(exchange, requestSchema);
  // ksqlDB also leaves a push query running, which a test could only suffer from.
  if (exchange.httpVersion === '1.0')
    throw new Refusal('This endpoint is only available when using HTTP1.1 or HTTP2', 40000);
  const { sql } = request;
  return aboutStatement(sql, () => {
    const { statement, text } = parseOne(sql, request.sessionVariables, exchange.catalog.findStub);
    if (statement.kind === 'print')
      return contentType === DELIMITED ? printDelimited(exchange, statement, text) : { status: 406 };
    if (statement.kind !== 'select')
      throw new Refusal(`Neither a query nor a print statement\nStatement: ${sql}`);
    const run = open(exchange, statement, { ...request, sql: text });
    const isTablePull = !statement.push && run.plan.type === 'TABLE';
    const format = contentType === V1 && isTablePull ? V1_TABLE_PULL : FORMATS[contentType];
    return { headers: { 'content-type': contentType }, body: respond(run, statement, format) };
  });
}

/** `POST /close-query` */
export async function closeQuery(exchange: http.Exchange): Promise<http.Reply> {
  const { queryId } = await http.readJson(exchange, v.object({ queryId: v.string() }));
  const query = exchange.catalog.open.get(queryId);
  if (query?.kind !== 'push') throw new Refusal(`No query with id ${queryId}`, 40000);
  query.end();
  return {};
}

interface Run {
  readonly id: string;
  readonly plan: Plan;
  readonly feed: Feed;
  readonly progress: Progress;
  /** The results of what was written before the query began. */
  readonly history: Iterable<Change>;
  readonly scalable: boolean;
  readonly sendsTokens: boolean;
}

function open({ catalog, signal }: http.Exchange, select: Select, request: QueryRequest): Run {
  const { sql, properties, requestProperties } = request;
  const source = catalog.source(select.from);
  const { topic } = source;
  const plan = select.push
    ? planSelect(select, source, isCached(properties))
    : planPull(catalog, select, source);
  catalog.checkWriters(source);
  const isTablePull = !select.push && source.type === 'TABLE';
  if (isTablePull && String(properties.get('ksql.query.pull.table.scan.enabled')) === 'false')
    throw new Unsupported('Turning table scans off');
  const scalable = isScalable(catalog, select, source, properties);
  const token = requestProperties.get('request.ksql.query.push.continuation.token');
  const resumeAt = scalable && token != null ? decodeToken(token) : undefined;

  const replays = !select.push || (!scalable && readsFromEarliest(properties, source.type));
  const logged = isTablePull ? [] : topic.read(replays ? 0 : topic.end);
  const records = isTablePull ? currentRows(source) : logged;
  const id = scalable
    ? `SCALABLE_PUSH_QUERY_${crypto.randomUUID()}`
    : isTablePull
      ? `query_${randomDigits()}`
      : transientId(source);
  const kind = scalable ? 'scalable' : select.push ? 'push' : 'pull';
  const progress = new Progress(topic);
  progress.fetch(logged);
  const listed = kind === 'push' ? { id, sql, source, fields: fieldsOf(plan), progress } : undefined;
  const feed = new Feed(catalog, { id, sql, kind, listed, signal }, topic);
  feed.offset = resumeAt ?? feed.offset;
  const sendsTokens =
    scalable && String(properties.get('ksql.query.push.v2.continuation.tokens.enabled')) === 'true';
  return { id, plan, feed, progress, history: plan.run(records, true), scalable, sendsTokens };
}

/** A query that does not qualify runs as an ordinary one, with no warning. Even `'true'` in quotes does not. */
function isScalable(catalog: Catalog, select: Select, source: Source, properties: Properties): boolean {
  return (
    properties.get('ksql.query.push.v2.enabled') === true &&
    select.push &&
    select.groupBy.length === 0 &&
    // Here even a table counts as read from its end, by default.
    !readsFromEarliest(properties, 'STREAM') &&
    catalog.writersOf(source).length === 1
  );
}

function encodeToken(start: number, end: number): string {
  return btoa(JSON.stringify({ s: { o: [start] }, e: { o: [end] }, v: 0 }));
}

function decodeToken(token: unknown): number {
  try {
    return http.parseJson(atob(v.parse(v.string(), token)), tokenSchema).e.o[0];
  } catch {
    throw new Refusal("Couldn't decode push offset range token");
  }
}

async function* respond(run: Run, { push, limit }: Select, format: Format): AsyncGenerator<string, void> {
  const { plan, feed, progress } = run;
  let left = limit;
  function* rows(changes: Iterable<Change>): Generator<string, void> {
    try {
      for (const { row, deleted } of changes) {
        if (left === 0 || feed.ended) return;
        // A scalable query is told of no deletes.
        if (deleted && run.scalable) continue;
        left--;
        yield format.row(writeRow(row, plan.columns), deleted);
      }
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (left > 0) feed.end(error);
    }
  }
  const wantsMore = () => push && left > 0 && !feed.ended;

  const keys = plan.source.columns.filter(({ role }) => role === 'key');
  const keepsName = (column: Field) => keys.some(({ name }) => name === column.name);
  yield format.header(
    run.id,
    plan.columns,
    plan.columns.filter((c) => c.role === 'key' && keepsName(c)),
  );
  yield* rows(run.history);
  while (wantsMore()) {
    const start = feed.offset;
    progress.commit();
    const records = await feed.next();
    progress.fetch(records);
    yield* rows(plan.run(records));
    if (run.sendsTokens && wantsMore()) yield format.token(encodeToken(start, feed.offset));
  }
  feed.end();
  yield feed.error
    ? format.error(feed.error)
    : format.final(left === 0 ? 'Limit Reached' : 'Query Completed');
  yield format.end;
}
