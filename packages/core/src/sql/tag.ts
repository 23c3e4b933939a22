import { excerpt, UsageError } from '../base/errors.ts';
import { CHECKS, isNumeric, isRecord } from '../values/check.ts';
import { formatDecimal, parseDecimal } from '../values/decimal.ts';
import { tokenize } from './lexer.ts';
import { literal, refuse } from './literal.ts';
import { quoteName } from './quote.ts';

/** SQL as its author wrote it, or a value that must stay one. */
export interface Part {
  readonly text: string;
  readonly isValue: boolean;
}

/** A statement or a fragment of one, made by the `sql` tag. */
export class Sql {
  readonly #parts: readonly Part[];

  /** @internal */
  constructor(parts: readonly Part[]) {
    this.#parts = parts;
  }

  /** @internal */
  get parts(): readonly Part[] {
    return this.#parts;
  }

  /** The SQL with its values written in. */
  get text(): string {
    return render(this.#parts);
  }
}

/** Joins parts, and proves with the lexer that each value stands alone, outside any quote or comment. */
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
sql.list = (values: Iterable<unknown>): Sql => {
  const items = typeof values === 'object' ? [...values] : [];
  if (items.length === 0) refuse(values, 'a list with at least one item');
  return new Sql(items.flatMap((item) => [written(', '), ...partsOf(item)]).slice(1));
};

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
