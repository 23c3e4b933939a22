// ksql-migrations sends INSERT … VALUES as a row of JSON, so its migrations can hold literals that ksqlDB refuses
// in SQL: ARRAY[], MAP(), a NULL inside a STRUCT, or a DECIMAL in quotes. This rewrites those as typed SQL.
import {
  keyword,
  parseType,
  quoteName,
  splitStatements,
  sqlText,
  tokenValue,
  valueWriter,
  type SqlType,
  type Token,
} from '@ksqlkit/core/internal';
import type { KsqlClient } from 'ksqlkit';
import { warn } from '../output.ts';
import { sourceChange } from '../scripts/inspect.ts';
import type { Statement } from '../scripts/script.ts';

type Literal =
  | { readonly kind: 'NULL' }
  | { readonly kind: 'scalar'; readonly text: string }
  | { readonly kind: 'ARRAY'; readonly items: readonly Literal[] }
  | { readonly kind: 'MAP' | 'STRUCT'; readonly entries: readonly (readonly [Token, Literal])[] };

/** The values are not all literals that fit their columns. They are sent as written, for ksqlDB to judge. */
class NotRewritable extends Error {}

/** Gives the SQL to send for any statement. Only an INSERT … VALUES is changed. */
export async function withTypedValues(ksql: KsqlClient, { sql, tokens }: Statement): Promise<string> {
  const change = sourceChange(tokens);
  if (change?.verb !== 'INSERT' || change.inputs.length > 0) return sql;
  // The values are taken as written, so that their variables are still left to the server.
  const written = splitStatements(sql)[0]?.tokens ?? [];
  const at = written.findIndex((token) => keyword(token) === 'VALUES');
  const start = written[at]?.start;
  if (start === undefined) return sql;
  const { fields } = await ksql.describeSource(change.name);
  const listed = tokens.slice(3, at).filter(({ kind }) => kind !== 'symbol');
  const names = listed.length > 0 ? listed.map(tokenValue) : fields.map(({ name }) => name);
  let head = sql.slice(0, start);
  // With no list of columns, ksql-migrations takes them in the order of their declaration, and ksqlDB the keys first.
  if (listed.length === 0 && fields.some(({ isKey }, index) => isKey && fields[index - 1]?.isKey === false)) {
    warn(
      `An INSERT INTO ${change.name} lists no columns, so its values are taken in the order ${names.join(', ')}. ksqlDB's own SQL takes the keys first. List the columns to be sure.`,
    );
    head += `(${names.map(quoteName).join(', ')}) `;
  }
  try {
    const values = parseValues(written.slice(at + 1));
    if (names.length !== values.length) throw new NotRewritable();
    const typed = values.map((value, index) => {
      const name = names[index] ?? '';
      const type = name === 'ROWTIME' ? 'BIGINT' : fields.find((field) => field.name === name)?.type;
      if (!type) throw new NotRewritable();
      return value.kind === 'NULL' ? 'NULL' : toSql(value, literalType(parseType(type, Infinity)), name);
    });
    return `${head}VALUES (${typed.join(', ')});`;
  } catch (error) {
    if (error instanceof NotRewritable) return head + sql.slice(start);
    throw error;
  }
}

/** Times and bytes are written as strings, which ksqlDB converts. A NULL beside them must be a string too. */
function literalType(type: SqlType): SqlType {
  if (type.kind === 'ARRAY') return { ...type, item: literalType(type.item) };
  if (type.kind === 'MAP') return { ...type, value: literalType(type.value) };
  if (type.kind === 'STRUCT')
    return { ...type, fields: type.fields.map((field) => ({ ...field, type: literalType(field.type) })) };
  return /^(TIMESTAMP|DATE|TIME|BYTES)$/.test(type.kind) ? { kind: 'STRING', text: 'STRING' } : type;
}

/** `path` names the value in an error, as in `ADDRESS.ZIP`. */
function toSql(value: Literal, type: SqlType, path: string): string {
  if (value.kind === 'NULL') return sqlText.null(type);
  if (value.kind === 'scalar') return type.kind === 'DECIMAL' ? decimal(value.text, type, path) : value.text;
  if (value.kind === 'ARRAY' && type.kind === 'ARRAY')
    return sqlText.array(type.item)(value.items.map((item) => toSql(item, type.item, path)));
  if (value.kind === 'MAP' && type.kind === 'MAP') {
    if (value.entries.some(([key]) => !/^(string|number)$/.test(key.kind))) throw new NotRewritable();
    return sqlText.map(type.value)(
      value.entries.map(([key, item]) => [tokenValue(key), toSql(item, type.value, path)]),
    );
  }
  if (value.kind !== 'STRUCT' || type.kind !== 'STRUCT') throw new NotRewritable();
  const fieldValues = new Array<string | undefined>(type.fields.length);
  for (const [label, item] of value.entries) {
    if (label.kind === 'variable') throw new NotRewritable();
    const name = tokenValue(label);
    const field =
      type.fields.find((each) => each.name === name) ??
      type.fields.find((each) => each.name === name.toUpperCase());
    if (!field) throw new Error(`${path} has no field ${name}, so ksqlDB would drop that value.`);
    fieldValues[type.fields.indexOf(field)] = toSql(item, field.type, `${path}.${field.name}`);
  }
  return sqlText.struct(type.fields)(fieldValues);
}

function decimal(text: string, type: SqlType, path: string): string {
  if (text.includes('${')) return text;
  try {
    return valueWriter(type, { encoding: sqlText, names: 'exact' })(text.replace(/^'(.*)'$/, '$1'));
  } catch (cause) {
    throw new Error(`${text} does not fit ${path}, which is ${type.text}.`, { cause });
  }
}

/** Parses `(literal, …)`. */
function parseValues(tokens: readonly Token[]): Literal[] {
  let at = 0;
  const fail = (): never => {
    throw new NotRewritable();
  };
  const next = () => tokens[at++] ?? fail();
  const take = (text: string) => tokens[at]?.text === text && ++at > 0;

  function list<T>(open: string, item: () => T, close: string): T[] {
    const items: T[] = [];
    if (!take(open)) fail();
    while (!take(close)) {
      if (items.length > 0 && !take(',')) fail();
      items.push(item());
    }
    return items;
  }
  function entry(): [Token, Literal] {
    const key = next();
    return take(':=') ? [key, literal()] : fail();
  }
  function literal(): Literal {
    const token = next();
    const word = keyword(token);
    if (word === 'NULL') return { kind: word };
    if (word === 'ARRAY') return { kind: word, items: list('[', literal, ']') };
    if (word === 'MAP' || word === 'STRUCT') return { kind: word, entries: list('(', entry, ')') };
    if (token.text === '-' && tokens[at]?.kind === 'number')
      return { kind: 'scalar', text: `-${next().text}` };
    const isScalar = /^(string|number|variable)$/.test(token.kind) || /^(TRUE|FALSE)$/.test(word);
    return isScalar ? { kind: 'scalar', text: token.text } : fail();
  }

  const values = list('(', literal, ')');
  return at === tokens.length ? values : fail();
}
