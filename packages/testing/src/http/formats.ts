import type { ApiError } from '../errors.ts';
import type { Column } from '../sql/ast.ts';
import { fieldText } from '../values/types.ts';
import { stringify } from '../values/write-json.ts';

/** How a query's response is written. Each part is one chunk, or '' if the format leaves it out. */
export interface ResponseFormat {
  header(queryId: string, columns: readonly Column[], keys: readonly Column[]): string;
  row(values: string, deleted: boolean): string;
  token(token: string): string;
  error(error: ApiError): string;
  final(message: string): string;
  readonly end: string;
}

export const V1 = 'application/vnd.ksql.v1+json';
export const DELIMITED = 'application/vnd.ksqlapi.delimited.v1';

function plainHeader(queryId: string, columns: readonly Column[]): string {
  return stringify({
    queryId,
    columnNames: columns.map((c) => c.name),
    columnTypes: columns.map((c) => c.type.text),
  });
}

function v1Header(queryId: string, columns: readonly Column[], keys: readonly Column[]): string {
  const schema = columns.map((c) => fieldText(c) + (keys.includes(c) ? ' KEY' : '')).join(', ');
  return `[${stringify({ header: { queryId, schema } })}`;
}

export const FORMATS = {
  [DELIMITED]: {
    header: (queryId, columns) => `${plainHeader(queryId, columns)}\n`,
    row: (values, deleted) => (deleted ? '' : `${values}\n`),
    token: (continuationToken) => `${stringify({ continuationToken })}\n`,
    error: (error) => `${stringify(error)}\n`,
    final: () => '',
    end: '',
  },
  'application/json': {
    header: (queryId, columns) => `[${plainHeader(queryId, columns)}`,
    row: (values, deleted) => (deleted ? '' : `,${values}`),
    token: (continuationToken) => `,${stringify({ continuationToken })}`,
    error: (error) => `,${stringify(error)}`,
    final: () => '',
    end: ']',
  },
  [V1]: {
    header: (queryId, columns) => `${v1Header(queryId, columns, [])},\n`,
    row: (values, deleted) => `{"row":{"columns":${values}${deleted ? ',"tombstone":true' : ''}}},\n`,
    token: (continuationToken) => `${stringify({ continuationToken: { continuationToken } })},\n`,
    error: (errorMessage) => `${stringify({ errorMessage })},\n`,
    final: (finalMessage) => stringify({ finalMessage }),
    end: ']',
  },
} satisfies Record<string, ResponseFormat>;

/** For a pull query on a table, the v1 format marks keys, puts a comma before each row, and has no final message. */
export const V1_TABLE_PULL: ResponseFormat = {
  ...FORMATS[V1],
  header: v1Header,
  row: (values) => `,\n{"row":{"columns":${values}}}`,
  error: (errorMessage) => `,\n${stringify({ errorMessage })}`,
  final: () => '',
};
