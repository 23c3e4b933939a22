import { excerpt, ProtocolError } from '../base/errors.ts';

export const SCALARS = [
  'BOOLEAN',
  'INTEGER',
  'BIGINT',
  'DOUBLE',
  'STRING',
  'BYTES',
  'TIMESTAMP',
  'DATE',
  'TIME',
] as const;

export type ScalarKind = (typeof SCALARS)[number];

export interface Field {
  readonly name: string;
  readonly type: SqlType;
  /** True if the schema marks the column as a KEY. Only the header of a pull query on a table does that. */
  readonly isMarkedKey?: true;
}

/** A parsed column type. `text` is how ksqlDB prints it. */
export type SqlType = { readonly text: string } & (
  | { readonly kind: ScalarKind }
  | { readonly kind: 'UNKNOWN' }
  | { readonly kind: 'DECIMAL'; readonly precision: number; readonly scale: number }
  | { readonly kind: 'ARRAY'; readonly item: SqlType }
  | { readonly kind: 'MAP'; readonly key: SqlType; readonly value: SqlType }
  | { readonly kind: 'STRUCT'; readonly fields: readonly Field[] }
);

/** Parses a type as the server prints it, such as ``ARRAY<STRUCT<`A` INTEGER>>``. */
export function parseType(text: string, maxDepth: number): SqlType {
  const parser = new TypeParser(text, maxDepth);
  return parser.finish(parser.type(0));
}

/** Parses the `schema` of a v1 query header, such as `` `ID` INTEGER KEY, `NAME` STRING``. */
export function parseColumns(text: string, maxDepth: number): Field[] {
  const parser = new TypeParser(text, maxDepth);
  return parser.finish(parser.fields(0));
}

/** Prints columns as the `schema` of a push query's header. */
export function printColumns(fields: readonly Field[]): string {
  return fields.map(({ name, type }) => `\`${name}\` ${type.text}`).join(', ');
}

// The server does not escape a backtick inside a name, so a name runs to the first backtick that
// is followed by a type.
const NAME_END = /` [A-Z][A-Z0-9_]*(?:[<(>]|, `| (?:PRIMARY )?KEY| HEADER|$)/g;
const WORD = /[A-Z][A-Z0-9_]*/y;
const ARGUMENTS = /\(([^()]*)\)/y;
const CONSTRAINT = / (?:(?:PRIMARY )?KEY|HEADERS|HEADER\('[^']*'\))/y;

class TypeParser {
  readonly #text: string;
  readonly #maxDepth: number;
  #at = 0;

  constructor(text: string, maxDepth: number) {
    this.#text = text;
    this.#maxDepth = maxDepth;
  }

  finish<T>(result: T): T {
    return this.#at === this.#text.length ? result : this.#fail();
  }

  fields(depth: number): Field[] {
    const fields: Field[] = [];
    if (this.#text[this.#at] !== '`') return fields;
    do {
      this.#expect('`');
      const start = this.#at;
      const end = (this.#match(NAME_END) ?? this.#fail()).index;
      this.#at = end + 2;
      const field = { name: this.#text.slice(start, end), type: this.type(depth) };
      fields.push(this.#match(CONSTRAINT)?.[0].endsWith('KEY') ? { ...field, isMarkedKey: true } : field);
    } while (this.#take(', '));
    return fields;
  }

  type(depth: number): SqlType {
    if (depth > this.#maxDepth) {
      throw new ProtocolError(`A column's type nests more than ${this.#maxDepth} deep. Raise limits.depth.`, {
        code: 'limit_exceeded',
      });
    }
    const start = this.#at;
    const [word] = this.#match(WORD) ?? this.#fail();
    const parameters = this.#match(ARGUMENTS)?.[1];
    let fields: Field[] = [];
    const members: SqlType[] = [];
    if (this.#take('<')) {
      fields = this.fields(depth + 1);
      if (word !== 'STRUCT' && fields.length === 0) {
        do members.push(this.type(depth + 1));
        while (this.#take(', '));
      }
      this.#take(' '); // An empty struct is printed `STRUCT< >`.
      this.#expect('>');
    }
    const text = this.#text.slice(start, this.#at);
    const [first, second] = members;
    if (word === 'STRUCT') return { kind: word, text, fields };
    if (word === 'ARRAY' && first) return { kind: word, text, item: first };
    if (word === 'MAP' && first && second) return { kind: word, text, key: first, value: second };
    const digits = word === 'DECIMAL' && /^(\d{1,4}), ?(\d{1,4})$/.exec(parameters ?? '');
    if (digits) return { kind: word, text, precision: Number(digits[1]), scale: Number(digits[2]) };
    return { kind: SCALARS.find((scalar) => scalar === word) ?? 'UNKNOWN', text };
  }

  #match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#at;
    const match = pattern.exec(this.#text);
    if (match) this.#at = pattern.lastIndex;
    return match;
  }

  #take(text: string): boolean {
    const found = this.#text.startsWith(text, this.#at);
    if (found) this.#at += text.length;
    return found;
  }

  #expect(text: string): void {
    if (!this.#take(text)) this.#fail();
  }

  #fail(): never {
    throw new ProtocolError(`The server sent column types that cannot be read: ${excerpt(this.#text, 200)}`);
  }
}
