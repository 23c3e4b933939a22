// Turns a call to a named query into SQL, in which each parameter is one literal of its declared type.
import { UsageError } from '@ksqlkit/core';
import {
  excerpt,
  fromBase64,
  isPushQuery,
  isRecord,
  keyword,
  MAX_PARAMETER_DEPTH,
  messageOf,
  Misfit,
  parseType,
  render,
  scalarLiteral,
  singleStatement,
  sqlText,
  valueWriter,
  within,
  type Part,
  type SqlType,
  type Token,
} from '@ksqlkit/core/internal';
import type { GatewayCaller, QueryDefinition } from './api.ts';
import { checkKeys } from './checks.ts';
import { Refusal, tooLarge } from './refusal.ts';
import { rewrite } from './variables.ts';

type Values = Readonly<Record<string, unknown>>;
type Write = (value: unknown) => string;

export class NamedQuery {
  readonly push: boolean;
  readonly properties: QueryDefinition['properties'];
  readonly #name: string;
  readonly #parameters: string[];
  readonly #template: (string | { name: string; write: Write })[] = [];

  /** Throws a UsageError, so that a mistake shows when the gateway starts. */
  constructor(name: string, definition: QueryDefinition) {
    this.#name = name;
    try {
      checkKeys('it', definition, ['sql', 'parameters', 'properties']);
      if (typeof definition.sql !== 'string') throw new Error('Its sql must be a string.');
      const { text, tokens } = singleStatement(definition.sql);
      if (keyword(tokens[0]) !== 'SELECT') throw new Error('It must be a SELECT.');
      this.push = isPushQuery(tokens);
      this.properties = definition.properties;
      this.#parameters = Object.keys(definition.parameters ?? {});
      this.#compile(text, tokens, new Map(Object.entries(definition.parameters ?? {})));
    } catch (cause) {
      throw new UsageError(`The query ${name} cannot be used. ${messageOf(cause)}`, { cause });
    }
  }

  /** `given` is as the caller sent it. */
  sql(given: Values, { parameters: supplied = {} }: GatewayCaller, maxLength: number): string {
    for (const name of Object.keys(given)) {
      if (name in supplied && this.#parameters.includes(name))
        throw new Refusal(403, `The gateway's authorize supplies ${name}, so a caller cannot.`);
      if (this.#parameters.includes(name)) continue;
      const known = this.#parameters.filter((each) => !(each in supplied)).join(', ') || 'none';
      throw new Refusal(400, `${this.#name} has no parameter ${excerpt(name)}. It takes: ${known}.`);
    }
    return this.#render((name, write) => {
      try {
        const value = name in supplied ? supplied[name] : decode(given[name], 0);
        if (value == null) throw new Misfit('it needs a value.');
        const text = write(value);
        if (text.length > maxLength) throw tooLarge(`The parameter ${name}, as SQL,`, maxLength);
        return text;
      } catch (error) {
        if (!(error instanceof Misfit)) throw error;
        within(`.${name}`, error);
        if (!(name in supplied)) throw new Refusal(400, error.toValueError(this.#name).message);
        // The value is left out: this reaches the log.
        throw new UsageError(`What authorize supplies as ${name} does not fit the query ${this.#name}.`);
      }
    });
  }

  #render(spell: (name: string, write: Write) => string): string {
    return render(
      this.#template.map((part): Part =>
        typeof part === 'string'
          ? { text: part, isValue: false }
          : { text: spell(part.name, part.write), isValue: true },
      ),
    );
  }

  #compile(sql: string, tokens: readonly Token[], types: Map<string, string>): void {
    const unused = new Set(types.keys());
    let at = 0;
    tokens.forEach(({ kind, text, start, end }, index) => {
      if (kind !== 'variable') {
        const quoted = [...types.keys()].find((name) => text.includes(`\${${name}}`));
        if (quoted)
          throw new Error(`The gateway quotes \${${quoted}} itself, so it cannot be inside quotes.`);
        return;
      }
      const name = text.slice(2, -1);
      const declared = types.get(name);
      if (declared === undefined) throw new Error(`${text} needs a type in its parameters.`);
      unused.delete(name);
      const type = declaredType(declared);
      const inList = keyword(tokens[index - 2]) === 'IN' && tokens[index - 1]?.text === '(';
      const write = inList && type.kind === 'ARRAY' ? listWriter(type.item) : literalWriter(type);
      this.#template.push(sql.slice(at, start), { name, write });
      at = end;
    });
    this.#template.push(sql.slice(at));
    // A filter that was forgotten would show every caller everything.
    if (unused.size > 0) throw new Error(`Its SQL never uses ${[...unused].join(', ')}.`);
    this.#render(() => 'NULL');
  }
}

const SYNONYMS: Partial<Record<string, string>> = { INT: 'INTEGER', VARCHAR: 'STRING', ',': ', ' };

/** Reads a type as people write it. The parser knows only how the server prints it. */
function declaredType(text: string): SqlType {
  const printed = rewrite(text, (token) =>
    token.kind === 'quoted' ? token.text : (SYNONYMS[token.text.toUpperCase()] ?? token.text.toUpperCase()),
  ).replace(/, +/g, ', ');
  try {
    const type = parseType(printed, MAX_PARAMETER_DEPTH);
    if (!JSON.stringify(type).includes('"kind":"UNKNOWN"')) return type;
  } catch {
    // Reported below.
  }
  throw new Error(`${text} is not a type such as STRING, DECIMAL(12, 2), ARRAY<INT> or STRUCT<\`A\` INT>.`);
}

function literalWriter(type: SqlType): Write {
  const write = valueWriter(type, { dialect: sqlText, names: 'exact' });
  // As in the `sql` tag, a BIGINT is bare digits, which are allowed in more places than a cast.
  return (value) => {
    const text = write(value);
    return type.kind === 'BIGINT' && value !== null ? scalarLiteral('BIGINT', value) : text;
  };
}

function listWriter(item: SqlType): Write {
  const write = literalWriter(item);
  return (value) => {
    if (!Array.isArray(value) || value.length === 0)
      throw new Misfit('expected an array of one item or more.');
    return value.map(write).join(', ');
  };
}

/** Undoes the encoding of `namedQuery`. */
function decode(value: unknown, depth: number): unknown {
  if (depth > MAX_PARAMETER_DEPTH) throw new Misfit(`it nests more than ${MAX_PARAMETER_DEPTH} deep.`);
  if (Array.isArray(value)) return value.map((item) => decode(item, depth + 1));
  if (!isRecord(value)) return value;
  const { number, bigint, date, bytes, entries } = Object.keys(value).length === 1 ? value : ({} as Values);
  if (matches(number, /^(-0|-?Infinity|NaN)$/)) return Number(number);
  if (matches(bigint, /^-?\d{1,1000}$/)) return BigInt(bigint);
  if (matches(date, /^(-?\d+|NaN)$/)) return new Date(Number(date));
  if (matches(bytes, /^[A-Za-z\d+/]*={0,2}$/) && bytes.length % 4 === 0) return fromBase64(bytes);
  if (Array.isArray(entries) && entries.every(isEntry))
    return Object.fromEntries(entries.map(([key, item]) => [key, decode(item, depth + 1)]));
  throw new Misfit('it is not encoded as namedQuery does it.');
}

function matches(value: unknown, pattern: RegExp): value is string {
  return typeof value === 'string' && pattern.test(value);
}

function isEntry(entry: unknown): entry is [string, unknown] {
  return Array.isArray(entry) && entry.length === 2 && typeof entry[0] === 'string';
}
