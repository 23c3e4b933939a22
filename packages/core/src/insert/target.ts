// Checks and encodes rows against the schema of one stream or table.
import { describeSource, type FieldDescription, type SourceDescription } from '../admin/describe.ts';
import { listTables } from '../admin/listings.ts';
import { UsageError } from '../base/errors.ts';
import type { CallOptions } from '../session/options.ts';
import type { Session } from '../session/session.ts';
import { json, sqlText } from '../values/encodings.ts';
import { quoteName } from '../values/quote.ts';
import { formatTimestamp } from '../values/time.ts';
import { parseType, type Field } from '../values/types.ts';
import { fieldsWriter, InvalidValue, prependPath, type CheckFactory } from '../values/write.ts';
import { formatChecks, unwrappedValueColumn } from './format-rules.ts';
import type { InsertRoute } from './senders.ts';
import { isReadOnly } from './source-statement.ts';

/** The formats that use Schema Registry. */
export const REGISTRY_FORMATS = /^(AVRO|JSON_SR|PROTOBUF)$/;

const ROWTIME: Field = { name: 'ROWTIME', type: { kind: 'BIGINT', text: 'BIGINT' } };

/** A row ready to send: a line of JSON, or a statement. */
export interface Encoded {
  readonly text: string;
  readonly isSql: boolean;
}

export async function loadInsertTarget(
  session: Session,
  name: string,
  options: CallOptions,
): Promise<Target> {
  const source = await describeSource(session, name, options);
  checkWritable(source);
  return new Target(source, session, await isForDeletes(session, source, options));
}

/** A row's values as JSON, in the order of the columns and then ROWTIME. A value that the row leaves out is undefined. */
type Values = (string | undefined)[];

interface Column extends Field, Pick<FieldDescription, 'isKey' | 'isHeader'> {
  readonly extraCheck: CheckFactory | undefined;
}

export class Target {
  /** Set when only one route writes these rows correctly. */
  requiredRoute: InsertRoute | undefined;
  /** In backticks. */
  readonly quotedName: string;
  /** Whether a format uses Schema Registry, where another program may have registered its own schema. */
  readonly usesRegistry: boolean;
  readonly #columns: readonly Column[];
  /** The columns that must be checked even when a row leaves them out. */
  readonly #checkedColumns: readonly (Column & { index: number; check: ReturnType<CheckFactory> })[];
  /** The position of the source's `TIMESTAMP` column, or -1. */
  readonly #timeIndex: number;
  /** The column that a row must name, because a null there writes a tombstone. */
  readonly #tombstoneColumn: string | undefined;
  readonly #maxBytes: number;
  readonly #jsonValues: (row: unknown) => Values;
  readonly #sqlValues: (row: unknown) => Values;
  readonly #jsonLine: (values: Values) => string;

  /** With `forDeletes`, a row that has only its key may write a tombstone. */
  constructor(source: SourceDescription, { values: { names }, limits }: Session, forDeletes = false) {
    this.quotedName = quoteName(source.name);
    this.usesRegistry = [source.keyFormat, source.valueFormat].some((it) => REGISTRY_FORMATS.test(it));
    this.#tombstoneColumn = forDeletes ? undefined : unwrappedValueColumn(source)?.name;
    const checksOf = formatChecks(source);
    const columns = (this.#columns = source.fields.map((field) => ({
      ...field,
      type: parseType(field.type, limits.depth),
      extraCheck: field.isHeader ? undefined : checksOf(field),
    })));
    this.#checkedColumns = columns
      .map((column, index) => ({ ...column, index, check: column.extraCheck?.(column.type) }))
      .filter(
        ({ name, isKey, isHeader, check }) => isKey || isHeader || check || name === this.#tombstoneColumn,
      );
    this.#timeIndex = columns.findIndex(({ name }) => name === source.timestampColumn);
    this.#maxBytes = limits.rowBytes;
    const fields = [...columns, ROWTIME];
    this.#jsonValues = fieldsWriter(fields, { encoding: json, names });
    this.#jsonLine = json.struct(fields);
    // The format checks read JSON, so they are left out here. Every row is encoded as JSON first.
    this.#sqlValues = fieldsWriter(
      fields.map(({ name, type }) => ({ name, type })),
      { encoding: sqlText, names },
    );
  }

  /** Throws an InvalidValue if the row is invalid. `forced` is the route that the caller asked for, if any. */
  encode(row: unknown, bySql: boolean, forced: InsertRoute | undefined): Encoded {
    const values = this.#jsonValues(row);
    this.#checkColumns(values, forced);
    const setsRowTime = this.#checkRowTime(values, forced);
    const line = this.#jsonLine(values);
    // A UTF-16 unit takes at most three bytes.
    const bytes = line.length * 3 > this.#maxBytes ? new TextEncoder().encode(line).length : 0;
    if (bytes > this.#maxBytes) {
      throw new InvalidValue(
        `it is ${bytes} bytes, over ${this.#maxBytes}. Raise limits.rowBytes if the topic takes more.`,
      );
    }
    const isSql = bySql || setsRowTime;
    return { text: isSql ? this.#statement(row, values) : line, isSql };
  }

  /** Also removes empty header columns from `values`. */
  #checkColumns(values: Values, forced: InsertRoute | undefined): void {
    for (const { name, type, isKey, isHeader, check, index } of this.#checkedColumns) {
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
          throw prependPath(`.${name}`, error);
        }
        if (name === this.#tombstoneColumn)
          refuse(
            name,
            'the only value column is missing, so this would write a tombstone. If you mean that, give null.',
          );
      } else if (isKey && value === 'null' && forced !== 'sql') {
        refuse(name, `the key is null; expected ${type.text}. If you mean that, set route to 'sql'.`);
      }
    }
  }

  /** Returns whether the row sets ROWTIME, which only `INSERT … VALUES` writes. Removes a null ROWTIME from `values`. */
  #checkRowTime(values: Values, forced: InsertRoute | undefined): boolean {
    const index = this.#columns.length;
    if (values[index] === 'null') values[index] = undefined;
    const rowTime = values[index];
    if (rowTime === undefined) return false;
    if (rowTime.startsWith('-')) refuse('ROWTIME', `${rowTime} is before 1970, which Kafka refuses.`);
    const column = this.#columns[this.#timeIndex];
    // A ROWTIME that equals the TIMESTAMP column is allowed, so that a row can be written back as it was read.
    // A STRING column cannot be compared, because only the server can parse its format.
    const expected = column?.type.kind === 'TIMESTAMP' ? `"${formatTimestamp(Number(rowTime))}"` : rowTime;
    if (column && column.type.kind !== 'STRING' && values[this.#timeIndex] !== expected)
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
  throw prependPath(`.${column}`, new InvalidValue(reason));
}

/** Whether a stream is on the topic of a table that could not read its values, so that its only use is to delete. */
async function isForDeletes(
  session: Session,
  source: SourceDescription,
  options: CallOptions,
): Promise<boolean> {
  if (source.type !== 'STREAM' || !unwrappedValueColumn(source)) return false;
  // A gateway may forbid the listing.
  const tables = await listTables(session, options).catch(() => []);
  return tables.some(
    ({ topic, valueFormat }) => topic === source.topic && valueFormat !== source.valueFormat,
  );
}

function checkWritable(source: SourceDescription): void {
  const { name, windowType, valueFormat, fields } = source;
  // The server enforces this only on /ksql, not on /inserts-stream.
  if (isReadOnly(source)) throw new UsageError(`${name} is read-only: it was made with CREATE SOURCE.`);
  if (windowType)
    throw new UsageError(`${name} is windowed, and ksqlDB cannot insert into a windowed source.`);
  if (valueFormat === 'DELIMITED' && fields.every(({ isKey, isHeader }) => isKey || isHeader))
    throw new UsageError(`${name} has no value column, and DELIMITED loses every row of such a source.`);
}
