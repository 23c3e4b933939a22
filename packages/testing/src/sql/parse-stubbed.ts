import type { Select, Statement } from './ast.ts';
import type { TokenCursor } from './token-cursor.ts';

/** Gives the name of the source that holds the results of a SELECT, if a stub matches it. */
export type FindStub = (sql: string) => string | undefined;

/**
 * Reads a stubbed SELECT, or its EXPLAIN, as one of everything in the stub. Of its own SQL, which may be beyond
 * this parser, only the closing EMIT and LIMIT count.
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
