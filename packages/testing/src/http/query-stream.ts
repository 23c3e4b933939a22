import * as v from 'valibot';
import { openQuery, type QueryResults } from '../engine/open-query.ts';
import { ApiError, withStatementText } from '../errors.ts';
import { parseOne } from '../sql/script.ts';
import { writeRow } from '../values/write-json.ts';
import * as http from './exchange.ts';
import { DELIMITED, FORMATS, V1, V1_TABLE_PULL, type ResponseFormat } from './formats.ts';
import { printDelimited } from './print.ts';

const requestSchema = v.object({
  sql: v.optional(v.string()),
  /** A client sends this in place of `sql` for a named query. */
  name: v.optional(v.unknown()),
  properties: http.propertiesSchema,
  requestProperties: http.propertiesSchema,
  sessionVariables: http.variablesSchema,
});

/** `POST /query-stream` */
export async function queryStream(exchange: http.Exchange): Promise<http.Reply> {
  const { catalog, headers, httpVersion, signal } = exchange;
  const contentType = http.negotiate(headers, [DELIMITED, 'application/json', V1]);
  if (!contentType) return http.NOT_FOUND;
  const { sql, name, sessionVariables, ...request } = await http.readJson(exchange, requestSchema);
  if (sql === undefined) throw missingSql(name);
  // A real server also leaves the push query running. That leak would only get in a test's way.
  if (httpVersion === '1.0')
    throw new ApiError('This endpoint is only available when using HTTP1.1 or HTTP2', 40000);
  return withStatementText(sql, () => {
    const { statement, text } = parseOne(sql, sessionVariables, catalog.findStub);
    if (statement.kind === 'print')
      return contentType === DELIMITED ? printDelimited(exchange, statement, text) : { status: 406 };
    if (statement.kind !== 'select')
      throw new ApiError(`Neither a query nor a print statement\nStatement: ${sql}`);
    const query = openQuery(catalog, statement, { ...request, sql: text, signal });
    const isTablePull = !statement.push && query.plan.type === 'TABLE';
    const format = contentType === V1 && isTablePull ? V1_TABLE_PULL : FORMATS[contentType];
    return { headers: { 'content-type': contentType }, body: respond(query, statement.limit, format) };
  });
}

function missingSql(name: unknown): ApiError {
  if (typeof name !== 'string') return new ApiError('Invalid JSON in request: "sql" is missing', 40000);
  return new ApiError(
    `'${name}' is a named query, which only a gateway can run, and the in-memory server is not one. ` +
      "Make one with createGateway({ upstream: 'http://ksqldb.test', fetch: server.fetch, queries }), " +
      'and give the client `fetch: gateway.fetch`.',
    40000,
  );
}

/** `POST /close-query` */
export async function closeQuery(exchange: http.Exchange): Promise<http.Reply> {
  const { queryId } = await http.readJson(exchange, v.object({ queryId: v.string() }));
  const query = exchange.catalog.open.get(queryId);
  if (query?.kind !== 'push') throw new ApiError(`No query with id ${queryId}`, 40000);
  query.end();
  return {};
}

async function* respond(
  { id, plan, consumer, results }: QueryResults,
  limit: number,
  format: ResponseFormat,
): AsyncGenerator<string, void> {
  const { columns, source } = plan;
  // A key column that has an alias is not marked as one.
  const keys = columns.filter(
    ({ name, role }) => role === 'key' && source.columns.some((it) => it.role === 'key' && it.name === name),
  );
  yield format.header(id, columns, keys);

  let left = limit;
  try {
    for await (const result of left > 0 ? results : []) {
      if (consumer.ended) break;
      if ('token' in result) {
        yield format.token(result.token);
      } else {
        yield format.row(
          writeRow(result.row, result.deleted ? plan.tombstoneFields : columns),
          result.deleted,
        );
        if (--left === 0) break;
      }
    }
    consumer.end();
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    consumer.end(error);
  }
  yield consumer.error
    ? format.error(consumer.error)
    : format.final(left === 0 ? 'Limit Reached' : 'Query Completed');
  yield format.end;
}
