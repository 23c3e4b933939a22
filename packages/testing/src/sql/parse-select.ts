import { keyword } from '@ksqlkit/core/internal';
import { ApiError, UnsupportedError } from '../errors.ts';
import { DAY_MS } from '../values/time.ts';
import {
  AGGREGATE_NAMES,
  contains,
  IMPLICIT_GROUP_KEY,
  type Expression,
  type Select,
  type WindowClause,
} from './ast.ts';
import { parseExpression, parseValue } from './parse-expression.ts';
import type { TokenCursor } from './token-cursor.ts';

const WORKAROUNDS =
  'Declare its result as a plain stream or table, as `ksqlkit schema` prints them from a real server. ' +
  'In a test, you can also answer the query with `server.stub`.';

const UNIT_MS = new Map(
  Object.entries({ MILLISECOND: 1, SECOND: 1e3, MINUTE: 6e4, HOUR: 36e5, DAY: DAY_MS }),
);

export function parseSelect(sql: TokenCursor): Select {
  try {
    return select(sql);
  } catch (error) {
    if (error instanceof UnsupportedError) error.message += ` ${WORKAROUNDS}`;
    throw error;
  }
}

function select(sql: TokenCursor): Select {
  const first = sql.peek();
  const expression = () => parseExpression(sql);
  sql.expect('SELECT');
  const starQualifiers: string[] = [];
  const items = sql.list(() => {
    if (sql.peek(1).text === '.' && sql.peek(2).text === '*')
      starQualifiers.push(sql.followedBy('.', sql.name()));
    return sql.take('*') ? ('*' as const) : { expression: expression(), alias: aliasOf(sql) };
  });
  if (!sql.take('FROM')) sql.fail("Expecting {',', 'FROM'}");
  const [from, alias] = [parseSourceName(sql), aliasOf(sql, parseSourceName)];
  if (sql.takeOneOf(['JOIN', 'INNER', 'LEFT', 'RIGHT', 'FULL'])) throw new UnsupportedError('JOIN');
  const unknown = starQualifiers.find((name) => name !== (alias ?? from));
  if (unknown) throw new ApiError(`'${unknown}' is not the name or alias of the source.`);
  const window = sql.take('WINDOW') ? windowClause(sql) : undefined;
  const where = sql.take('WHERE') ? expression() : undefined;
  const isTotal = items.some((item) => item !== '*' && contains(item.expression, isAggregate));
  const groupBy = sql.take('GROUP', 'BY') ? groupList(sql) : isTotal ? [IMPLICIT_GROUP_KEY] : [];
  sql.rejectUnsupported('PARTITION BY');
  const having = sql.take('HAVING') ? expression() : undefined;
  sql.rejectUnsupported('EMIT FINAL');
  const [push, limit] = [sql.take('EMIT', 'CHANGES'), parseLimit(sql)];
  const text = sql.since(first);
  return { kind: 'select', items, from, alias, window, where, groupBy, having, push, limit, text };
}

const isAggregate = (expression: Expression) =>
  expression.kind === 'call' && AGGREGATE_NAMES.includes(expression.name);

function windowClause(sql: TokenCursor): WindowClause {
  // A window may be given a name, which nothing uses.
  if (sql.seesName() && !sql.sees('SESSION', '(')) sql.name();
  if (sql.sees('SESSION')) throw new UnsupportedError('WINDOW SESSION');
  const type = sql.takeOneOf(['TUMBLING', 'HOPPING']) ?? sql.fail();
  sql.expect('(', 'SIZE');
  const sizeMs = parseDuration(sql);
  if (type === 'HOPPING') sql.expect(',', 'ADVANCE', 'BY');
  const advanceMs = type === 'HOPPING' ? parseDuration(sql) : sizeMs;
  const retentionMs = sql.take(',', 'RETENTION') ? parseDuration(sql) : undefined;
  const graceMs = sql.take(',', 'GRACE', 'PERIOD') ? parseDuration(sql) : Math.max(DAY_MS - sizeMs, 0);
  sql.expect(')');
  return { type, sizeMs, advanceMs, graceMs, retentionMs: retentionMs ?? sizeMs + graceMs };
}

/** Reads a number and a unit, such as `5 MINUTES`, as milliseconds. */
export function parseDuration(sql: TokenCursor): number {
  const ms = sql.integer() * (UNIT_MS.get(keyword(sql.peek()).replace(/S$/, '')) ?? sql.fail());
  sql.next();
  return ms;
}

/** Reads `a, b` or `(a, b)`. Brackets that hold no comma belong to an expression, as in `(a + b) * 2`. */
function groupList(sql: TokenCursor): Expression[] {
  const list = () => sql.list(() => parseValue(sql));
  for (let ahead = 1, depth = sql.sees('(') ? 1 : 0; depth > 0; ahead++) {
    const { text } = sql.peek(ahead);
    if (text === ',' && depth === 1 && sql.take('(')) return sql.followedBy(')', list());
    depth += /^[([]$/.test(text) ? 1 : /^([)\]]|<EOF>)$/.test(text) ? -1 : 0;
  }
  return list();
}

function aliasOf(sql: TokenCursor, name = (sql: TokenCursor) => sql.name()): string | undefined {
  if (sql.sees('EMIT', 'CHANGES') || sql.sees('EMIT', 'FINAL') || sql.sees('PARTITION', 'BY'))
    return undefined;
  return sql.take('AS') || sql.seesName() ? name(sql) : undefined;
}

export function parseLimit(sql: TokenCursor): number {
  if (!sql.take('LIMIT')) return Infinity;
  if (sql.sees('-')) throw new UnsupportedError('A negative LIMIT');
  const count = sql.integer();
  if (count < 2 ** 31) return count;
  throw new ApiError(`LIMIT ${count} is beyond an INTEGER.`);
}

export function parseSourceName(sql: TokenCursor): string {
  const name = sql.name();
  if (/^[\w-]*$/.test(name)) return name;
  throw new ApiError(`The name '${name}' has more than the letters, digits, _ and - that a source's may.`);
}
