// `DESCRIBE` reports some facts about a source only in the text of its CREATE statement.
import type { SourceDescription } from '../admin/describe.ts';
import { keyword, tokenValue, type Token } from '../sql/lexer.ts';
import { splitStatements } from '../sql/statements.ts';

function tokensOf({ sqlStatement }: SourceDescription): readonly Token[] {
  return splitStatements(sqlStatement)[0]?.tokens ?? [];
}

export function isReadOnly(source: SourceDescription): boolean {
  return /^CREATE (OR REPLACE )?SOURCE/.test(tokensOf(source).slice(0, 4).map(keyword).join(' '));
}

/** Whether it was made by `CREATE … AS SELECT`. A gateway may redact the SELECT, so this checks that no column list follows the name. */
export function isDerived(source: SourceDescription): boolean {
  const afterName = tokensOf(source).find(
    (token) => token.text === '(' || /^(WITH|AS)$/.test(keyword(token)),
  );
  return afterName?.text !== '(';
}

/** The properties of the `WITH` clause, by their names in upper case. */
export function propertiesOf(source: SourceDescription): Map<string, string> {
  const tokens = tokensOf(source);
  const select = tokens.findIndex((token) => keyword(token) === 'SELECT');
  const words = (select < 0 ? tokens : tokens.slice(0, select)).map(tokenValue);
  return new Map(
    words.flatMap((word, at) => (words[at + 1] === '=' ? [[word.toUpperCase(), words[at + 2] ?? '']] : [])),
  );
}
