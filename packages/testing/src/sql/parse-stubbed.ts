import type { Select, Statement } from './ast.ts';
import type { TokenCursor } from './token-cursor.ts';

/** Returns the name of a stub's source, if that stub matches the SELECT. */
export type FindStub = (sql: string) => string | undefined;

/**
 * Parses a stubbed SELECT, or its EXPLAIN, as `SELECT *` from the stub. Only its EMIT and LIMIT clauses are read,
 * because the rest may be SQL that this parser does not know.
 */
export function parseStubbed(sql: TokenCursor, findStub: FindStub): Statement | undefined {
  const explained = sql.sees('EXPLAIN', 'SELECT');
  if (!explained && !sql.sees('SELECT')) return undefined;
  const text = sql.rest(explained ? 1 : 0);
  const from = findStub(text);
  if (from === undefined) return undefined;
  let [push, limit] = [false, Infinity];
  while (!sql.take(';')) {
    if (sql.sees('<EOF>')) sql.fail("missing ';' at '<EOF>'");
    if (sql.take('EMIT', 'CHANGES') || sql.take('EMIT', 'FINAL')) push = true;
    else if (sql.take('LIMIT')) limit = sql.integer();
    else sql.next();
  }
  const select: Select = {
    kind: 'select',
    text: text.slice(0, -1),
    items: ['*'],
    from,
    groupBy: [],
    push,
    limit,
  };
  return explained ? { kind: 'explain', select } : select;
}
