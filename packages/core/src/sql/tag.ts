import { isRecord } from '../base/checks.ts';
import { excerpt, UsageError } from '../base/errors.ts';
import { CHECKS, isNumeric } from '../values/check.ts';
import { formatDecimal, parseDecimal } from '../values/decimal.ts';
import { quoteName } from '../values/quote.ts';
import { tokenize } from './lexer.ts';
import { literal, refuse } from './literal.ts';

/** A piece of a statement: SQL text from the template, or an escaped value. */
export interface Part {
  readonly text: string;
  readonly isValue: boolean;
}

/** A statement or a fragment of one, made by the `sql` tag. */
export class Sql {
  /** @internal An ordinary property, because caches and test matchers compare objects by those. */
  readonly parts: readonly Part[];

  /** @internal */
  constructor(parts: readonly Part[]) {
    this.parts = parts;
  }

  /** The SQL with its values written in. */
  get text(): string {
    return render(this.parts);
  }

  toString(): string {
    return this.text;
  }

  /** Differs whenever the query does, so a query can be a cache key. */
  toJSON(): unknown {
    // The server expands a `${…}` that the author wrote, but not one in a value. The text alone does not show which it is.
    return this.parts.some(({ text, isValue }) => isValue && text.includes('${')) ? this.parts : this.text;
  }
}

declare const rowType: unique symbol;

/** Carries the type of a query's rows, at compile time only. */
export interface HasRowType<R> {
  readonly [rowType]?: R;
}

/** A query whose rows are of type `R`. */
export interface TypedSql<R> extends Sql, HasRowType<R> {}

/** Joins parts. Throws if the lexer finds a value inside a quote or comment, or joined to the token beside it. */
export function render(parts: readonly Part[]): string {
  let text = '';
  const starts = new Set<number>();
  const ends = new Set<number>();
  let previous = '';
  for (const part of parts) {
    if (part.isValue) {
      // Two minus signs would start a comment.
      if (previous.endsWith('-') && part.text.startsWith('-')) text += ' ';
      starts.add(text.length);
      ends.add(text.length + part.text.length);
    }
    text += part.text;
    previous = part.text || previous;
  }
  for (const token of tokenize(text)) {
    starts.delete(token.start);
    ends.delete(token.end);
  }
  const [stray] = [...starts, ...ends];
  if (stray === undefined) return text;
  const before = text.slice(Math.max(stray - 30, 0), stray);
  throw new UsageError(
    `sql quotes values itself, so one cannot be inside quotes or a comment, or touch a word. See after: ${before}`,
  );
}

const MAX_DEPTH = 64;

function valueText(value: unknown, depth = 0): string {
  if (depth > MAX_DEPTH)
    refuse(value, `a value that nests at most ${MAX_DEPTH} deep and does not hold itself`);
  return value instanceof Sql ? value.text : literal(value, (part) => valueText(part, depth + 1));
}

const written = (text: string): Part => ({ text, isValue: false });
const asValue = (text: string): Part => ({ text, isValue: true });
const partsOf = (value: unknown) => (value instanceof Sql ? value.parts : [asValue(valueText(value))]);

function name(text: string): string {
  return quoteName(CHECKS.STRING.text(text) || refuse(text, 'a name'));
}

/**
 * Builds SQL in which each value is one literal, whatever it holds. Fragments nest.
 *
 * @example
 * sql`SELECT * FROM totals WHERE account = ${account}`;
 */
export function sql(strings: TemplateStringsArray, ...values: unknown[]): Sql;
/** The same, with a type for the query's rows. The type is not checked at run time. */
export function sql<R>(strings: TemplateStringsArray, ...values: unknown[]): TypedSql<R>;
export function sql(strings: TemplateStringsArray, ...values: unknown[]): Sql {
  if (!Array.isArray((strings as Partial<TemplateStringsArray> | undefined)?.raw)) {
    throw new UsageError('sql is a template tag: write sql`…`, or sql.unsafe(text) for text that you trust.');
  }
  return new Sql(
    strings.flatMap((text: string | undefined, index) => {
      if (text === undefined)
        throw new UsageError(`Bad backslash escape in: ${excerpt(strings.raw[index] ?? '')}`);
      return index === 0 ? [written(text)] : [...partsOf(values[index - 1]), written(text)];
    }),
  );
}

/** A name, exactly as given. ksqlDB stores a name that was created without quotes in upper case. */
sql.id = (text: string): Sql => new Sql([asValue(name(text))]);

/** Values or fragments with commas between them, as in ``sql`… WHERE id IN (${sql.list(ids)})` ``. */
sql.list = (values: Iterable<unknown>): Sql => sql.join(values);

/**
 * Fragments or values with a separator between them, by default a comma. A string can only be a comma,
 * AND, OR or white space, so that it cannot carry a user's SQL. Give any other as a fragment.
 *
 * @example
 * sql`SELECT * FROM trades WHERE ${sql.join([sql`account = ${account}`, sql`id > ${5}`], ' AND ')}`;
 */
sql.join = (fragments: Iterable<unknown>, separator: Sql | string = ', '): Sql => {
  const items = Symbol.iterator in Object(fragments) && typeof fragments === 'object' ? [...fragments] : [];
  if (items.length === 0) refuse(fragments, 'a list with at least one item');
  const between = separator instanceof Sql ? separator.parts : [written(plainSeparator(separator))];
  return new Sql(items.flatMap((item, index) => [...(index ? between : []), ...partsOf(item)]));
};

function plainSeparator(text: string): string {
  if (typeof text === 'string' && /^\s*(,|AND|OR|\s)\s*$/i.test(text)) return text.replace(/^\b|\b$/g, ' ');
  return refuse(text, 'a comma, AND, OR, white space or sql`…` as the separator');
}

/** An exact DECIMAL. A plain number with a fraction is written as a DOUBLE. */
sql.decimal = (value: string | number | bigint): Sql => {
  const digits = (isNumeric(value) && parseDecimal(String(value))) || refuse(value, "digits such as '19.90'");
  const scale = /\.(\d*)$/.exec(String(value))?.[1]?.length ?? 0;
  const text = formatDecimal(digits, scale);
  // The point makes it a DECIMAL, whatever its size.
  return new Sql([asValue(text.includes('.') ? text : `${text}.`)]);
};

/** A STRUCT, with its field names exactly as given. A plain object is written as a MAP. */
sql.struct = (fields: Readonly<Record<string, unknown>>): Sql => {
  const entries = isRecord(fields) ? Object.entries(fields) : refuse(fields, 'an object');
  const parts = entries.flatMap(([key, value]) => [
    written(', '),
    asValue(name(key)),
    written(' := '),
    ...partsOf(value),
  ]);
  return new Sql([written('STRUCT('), ...parts.slice(1), written(')')]);
};

/** SQL text as it is, with no escaping. Never pass it a user's input. */
sql.unsafe = (text: string): Sql =>
  new Sql([written(typeof text === 'string' ? text : refuse(text, 'SQL text'))]);
