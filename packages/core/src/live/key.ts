// Finds the columns that identify a row of a live table.
import { UsageError } from '../base/errors.ts';
import type { KsqlReadClient } from '../client/read-client.ts';
import type { Column } from '../query/frames.ts';
import type { Query } from '../query/request.ts';
import type { CallOptions } from '../session/options.ts';
import { keyword, tokenValue, type Token } from '../sql/lexer.ts';
import { splitStatements } from '../sql/statements.ts';
import { Sql, sql } from '../sql/tag.ts';
import { parseJson } from '../transport/body.ts';
import { camelCase } from '../values/names.ts';

const WINDOW_BOUNDS = ['WINDOWSTART', 'WINDOWEND'];

/** The key of a query on one source: its GROUP BY columns, or else the table's own key, and any window. */
export async function findKey(
  client: KsqlReadClient,
  query: Query<unknown>,
  options: CallOptions,
): Promise<string[]> {
  const text = query instanceof Sql ? query.text : query;
  const tokens = typeof text === 'string' ? (splitStatements(text)[0]?.tokens ?? []) : [];
  const words = tokens.map(keyword);
  // `IS DISTINCT FROM` has the word too.
  const from = words.findIndex((word, at) => word === 'FROM' && words[at - 1] !== 'DISTINCT');
  const source = tokens[from + 1];
  if (from < 0 || !isName(source) || words.includes('JOIN')) throw keyNeeded();

  const group = words.indexOf('GROUP');
  if (group >= 0) {
    const end = words.findIndex((word, at) => at > group && (word === 'HAVING' || word === 'EMIT'));
    const list = tokens.slice(group + 2, end < 0 ? undefined : end);
    if (!list.every((token, at) => (at % 2 ? token.text === ',' : isName(token)))) throw keyNeeded();
    const key = list.filter(isName).map(tokenValue);
    return words.includes('WINDOW') ? [...key, ...WINDOW_BOUNDS] : key;
  }
  const { session } = client;
  const body = session.statementBody(sql`DESCRIBE ${sql.id(tokenValue(source))};`.text, options);
  const reply = parseJson(await session.text({ path: '/ksql', body, read: true }, options)) as
    | {
        sourceDescription?: {
          type?: string;
          windowType?: string;
          fields?: { name: string; type?: string }[];
        };
      }[]
    | null;
  const { type, fields = [], windowType } = reply?.[0]?.sourceDescription ?? {};
  if (type !== 'TABLE') throw keyNeeded();
  const key = fields.filter((field) => field.type === 'KEY').map(({ name }) => name);
  return windowType ? [...key, ...WINDOW_BOUNDS] : key;
}

/** The row's property for a column that an option names. */
export function propertyOf(option: string, name: string, columns: readonly Column[]): string {
  const names = columns.map((column) => column.name);
  const found = [name, name.toUpperCase(), camelCase(name)].find((each) => names.includes(each));
  if (found !== undefined) return found;
  throw new UsageError(
    `The ${option} column ${name} is not among the query's columns (${names.join(', ')}). ` +
      `Select it, or if it has an alias, give that as ${option}.`,
  );
}

function isName(token: Token | undefined): token is Token {
  return token?.kind === 'word' || token?.kind === 'quoted';
}

function keyNeeded(): UsageError {
  return new UsageError(
    "Name the columns that identify a row, as in {key: 'ID'}. They are found only for SQL that reads one table or groups by plain columns.",
  );
}
