// Checks and encodes rows against the schema of one stream or table.
import { describeSource, type FieldDescription, type SourceDescription } from '../admin/describe.ts';
import { UsageError } from '../base/errors.ts';
import type { Scope } from '../base/scope.ts';
import type { CacheKey } from '../base/cache.ts';
import type { Session } from '../session/session.ts';
import { keyword } from '../sql/lexer.ts';
import { splitStatements } from '../sql/statements.ts';
import { json, sqlText } from '../values/dialects.ts';
import { quoteName } from '../values/quote.ts';
import { formatTimestamp } from '../values/time.ts';
import { parseType, type Field } from '../values/types.ts';
import { fieldsWriter, Misfit, within, type Guard } from '../values/write.ts';
import type { InsertRoute } from './carriers.ts';
import { guardOf, NEVER_WRAPS } from './rules.ts';

const ROWTIME: Field = { name: 'ROWTIME', type: { kind: 'BIGINT', text: 'BIGINT' } };

/** A row ready to send: a line of JSON, or a statement. */
export interface Encoded {
  readonly text: string;
  readonly isSql: boolean;
}

/** The target as it is remembered, or with `fresh` as it is now. Callers that come together share one look-up. */
export function lookUpTarget(session: Session, name: string, scope: Scope, fresh = false): Promise<Target> {
  const { cache } = session;
  const key: CacheKey<Target> = `source ${name}`;
  if (fresh && cache.get(key)) cache.deleteWhere((other) => other === key);
  return cache.getOrLoad(key, scope, async ({ signal }) => {
    return new Target(await describeSource(session, name, { signal, timeoutMs: Infinity }), session);
  });
}

/** A row's values as JSON, lined up with the columns and then ROWTIME. It has holes for those not given. */
type Values = (string | undefined)[];

interface Column extends Field, Pick<FieldDescription, 'isKey' | 'isHeader'> {
  readonly guard: Guard | undefined;
}

export class Target {
  /** In backticks. */
  readonly quotedName: string;
  /** Whether a format uses Schema Registry, where another program may have put a schema of its own. */
  readonly usesRegistry: boolean;
  readonly #columns: readonly Column[];
  /** The columns that need a look even when a row leaves them out. */
  readonly #special: readonly (Column & { index: number; check: ReturnType<Guard> })[];
  /** The position of the source's `TIMESTAMP` column, or -1. */
  readonly #timeIndex: number;
  readonly #maxBytes: number;
  readonly #jsonValues: (row: unknown) => Values;
  readonly #sqlValues: (row: unknown) => Values;
  readonly #spellJson: (values: Values) => string;

  constructor(source: SourceDescription, { values: { names }, limits }: Pick<Session, 'values' | 'limits'>) {
    checkWritable(source);
    this.quotedName = quoteName(source.name);
    this.usesRegistry = [source.keyFormat, source.valueFormat].some((it) =>
      /^(AVRO|JSON_SR|PROTOBUF)$/.test(it),
    );
    const columns = (this.#columns = source.fields.map((field) => ({
      ...field,
      type: parseType(field.type, limits.depth),
      guard: field.isHeader ? undefined : guardOf(source, field),
    })));
    this.#special = columns
      .map((column, index) => ({ ...column, index, check: column.guard?.(column.type) }))
      .filter(({ isKey, isHeader, check }) => isKey || isHeader || check);
    this.#timeIndex = columns.findIndex(({ name }) => name === source.timestampColumn);
    this.#maxBytes = limits.rowBytes;
    const fields = [...columns, ROWTIME];
    this.#jsonValues = fieldsWriter(fields, { dialect: json, names });
    this.#spellJson = json.struct(fields);
    // The guards read JSON, and every row passes them before it is spelled as SQL.
    this.#sqlValues = fieldsWriter(
      fields.map(({ name, type }) => ({ name, type })),
      { dialect: sqlText, names },
    );
  }

  /** Throws a Misfit. `forced` is the route that the caller asked for, if any. */
  encode(row: unknown, bySql: boolean, forced: InsertRoute | undefined): Encoded {
    const values = this.#jsonValues(row);
    this.#checkColumns(values, forced);
    const setsRowTime = this.#checkRowTime(values, forced);
    const line = this.#spellJson(values);
    // A UTF-16 unit takes at most three bytes.
    const bytes = line.length * 3 > this.#maxBytes ? new TextEncoder().encode(line).length : 0;
    if (bytes > this.#maxBytes) {
      throw new Misfit(
        `it is ${bytes} bytes, over ${this.#maxBytes}. Raise limits.rowBytes if the topic takes more.`,
      );
    }
    const isSql = bySql || setsRowTime;
    return { text: isSql ? this.#statement(row, values) : line, isSql };
  }

  /** Also takes the empty headers out of `values`. */
  #checkColumns(values: Values, forced: InsertRoute | undefined): void {
    for (const { name, type, isKey, isHeader, check, index } of this.#special) {
      const value = values[index];
      if (isHeader) {
        if (value !== undefined && value !== 'null' && value !== '[]')
          refuse(name, 'it holds Kafka headers, which ksqlDB cannot write. Leave it out.');
        values[index] = undefined;
      } else if (value === undefined) {
        if (isKey) refuse(name, `the key is missing; expected ${type.text}.`);
        try {
          check?.('null', null);
        } catch (error) {
          throw within(`.${name}`, error);
        }
      } else if (isKey && value === 'null' && forced !== 'sql') {
        refuse(name, `the key is null; expected ${type.text}. If you mean that, set route to 'sql'.`);
      }
    }
  }

  /** Gives whether the row sets ROWTIME, which only `INSERT … VALUES` writes. A null is taken out of `values`. */
  #checkRowTime(values: Values, forced: InsertRoute | undefined): boolean {
    const index = this.#columns.length;
    if (values[index] === 'null') values[index] = undefined;
    const rowTime = values[index];
    if (rowTime === undefined) return false;
    if (rowTime.startsWith('-')) refuse('ROWTIME', `${rowTime} is before 1970, which Kafka refuses.`);
    const column = this.#columns[this.#timeIndex];
    // A row that was read with its ROWTIME can be written back.
    const time = values[this.#timeIndex];
    if (
      column &&
      time !== rowTime &&
      !(column.type.kind === 'TIMESTAMP' && time === `"${formatTimestamp(Number(rowTime))}"`)
    )
      refuse('ROWTIME', `queries take it from the column ${column.name}. Leave it out.`);
    if (forced && forced !== 'sql')
      refuse('ROWTIME', `the '${forced}' route would drop it. Leave route out, or set it to 'sql'.`);
    return true;
  }

  #statement(row: unknown, checked: Values): string {
    const values = this.#sqlValues(row);
    // A statement must name at least one column.
    const firstWritable = this.#columns.findIndex((column) => !column.isHeader);
    const given = [...this.#columns, ROWTIME].flatMap(({ name }, index) =>
      checked[index] === undefined && index !== firstWritable
        ? []
        : [{ name: quoteName(name), value: (checked[index] ?? 'null') === 'null' ? 'NULL' : values[index] }],
    );
    const list = (part: 'name' | 'value') => given.map((column) => column[part]).join(', ');
    return `INSERT INTO ${this.quotedName} (${list('name')}) VALUES (${list('value')});`;
  }
}

function refuse(column: string, reason: string): never {
  throw within(`.${column}`, new Misfit(reason));
}

export function isReadOnly({ sqlStatement }: SourceDescription): boolean {
  const words = splitStatements(sqlStatement)[0]?.tokens.slice(0, 4).map(keyword).join(' ') ?? '';
  return /^CREATE (OR REPLACE )?SOURCE/.test(words);
}

function checkWritable(source: SourceDescription): void {
  const { name, windowType, valueFormat, fields } = source;
  // /inserts-stream would write to it all the same.
  if (isReadOnly(source)) throw new UsageError(`${name} is read-only: it was made with CREATE SOURCE.`);
  if (windowType)
    throw new UsageError(`${name} is windowed, and ksqlDB cannot insert into a windowed source.`);
  if (NEVER_WRAPS.test(valueFormat) && fields.every(({ isKey, isHeader }) => isKey || isHeader))
    throw new UsageError(`${name} has no value column, and ${valueFormat} loses every row of such a source.`);
}
