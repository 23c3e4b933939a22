// The values that a source cannot store because of its formats and properties. ksqlDB acknowledges most of them, and
// then loses the row or changes it. Losses that programs rely on, such as PROTOBUF's defaults for nulls, are allowed.
// docs/values.md lists both kinds.
import type { FieldDescription, SourceDescription } from '../admin/describe.ts';
import { show } from '../base/checks.ts';
import type { SqlType } from '../values/types.ts';
import { InvalidValue, type CheckFactory } from '../values/write.ts';
import { propertiesOf } from './source-statement.ts';
import { timePattern } from './timestamp-format.ts';

/** Where a value is stored: in a column, or nested inside one. */
interface Position {
  /** The format of the key or of the value, whichever the column belongs to. */
  readonly format: string;
  readonly kind: SqlType['kind'];
  /** The type that contains the value. Undefined for a whole column. */
  readonly parent: SqlType['kind'] | undefined;
  readonly inKey: boolean;
  /** It is a whole column of a table. */
  readonly tableColumn: boolean;
  /** It is the Kafka record's whole key or whole value. */
  readonly unwrapped: boolean;
  /** It is the source's `TIMESTAMP` column. */
  readonly time: boolean;
  /** The source's `WITH` clause. */
  readonly properties: ReadonlyMap<string, string>;
}

/** If the rule applies at a position, `refuses` returns a pattern that matches the JSON of the refused values. */
type Rule = readonly [refuses: (at: Position) => RegExp | false, reason: string];

const NULL = /^null$/;
const EMPTY = /^""$/;
const protobuf = ({ format }: Position) => format.startsWith('PROTOBUF');
const keepsNulls = (at: Position) =>
  at.properties.has(`${at.inKey ? 'KEY' : 'VALUE'}_PROTOBUF_NULLABLE_REPRESENTATION`);

// prettier-ignore
const RULES: readonly Rule[] = [
  [(at) => at.format === 'PROTOBUF_NOSR' && at.unwrapped && at.kind !== 'STRUCT' && /^(?!null$)/,
    'PROTOBUF_NOSR loses a row whose only key or unwrapped value is not a STRUCT'],
  [(at) => at.format === 'DELIMITED' && at.unwrapped && NULL, 'DELIMITED loses a row whose only key or only value column is null'],
  // In a stream, such a null is allowed: it is how a program writes a tombstone.
  [(at) => at.tableColumn && at.unwrapped && !at.inKey && NULL, 'as the only value column, it would delete the row. If you mean that, use deleteFrom'],
  [(at) => at.tableColumn && at.unwrapped && at.inKey && NULL, 'a table has no row whose key is null'],
  [(at) => at.tableColumn && at.inKey && protobuf(at) && NULL, "PROTOBUF would store a default, which is another row's key"],

  [(at) => at.format === 'DELIMITED' && (at.inKey || at.kind === 'BYTES') && EMPTY, 'DELIMITED stores an empty key or BYTES as null'],
  [(at) => at.format === 'JSON_SR' && at.kind === 'DOUBLE' && /e999/, 'JSON_SR stores an infinity as 0'],
  // The server converts through the Julian calendar, in which the last two days of year 0 are in year 1.
  [(at) => protobuf(at) && at.kind === 'DATE' && /^"0000-(?!12-3)/, 'PROTOBUF has no year 0'],
  [(at) => protobuf(at) && at.kind === 'TIMESTAMP' && /^"\+/, 'PROTOBUF has no time after year 9999'],
  [(at) => protobuf(at) && at.parent === 'ARRAY' && NULL, 'PROTOBUF has no null in an array'],
  [(at) => protobuf(at) && at.parent === 'MAP' && /DATE|DECIMAL/.test(at.kind) && NULL, 'PROTOBUF loses a row with a null DATE or DECIMAL in a map'],

  // By default PROTOBUF stores a null BIGINT as 0, which is a valid time.
  [(at) => at.time && !(protobuf(at) && at.kind === 'BIGINT' && !keepsNulls(at)) && NULL,
    'queries skip a row whose TIMESTAMP column is null'],
  [(at) => at.time && at.kind !== 'STRING' && /^(-|"(0|1[0-8]|19[0-6]))/, 'queries skip a row whose TIMESTAMP column is before 1970'],
  [(at) => at.time && at.kind === 'STRING' && new RegExp(`^(?!"${timePattern(at.properties.get('TIMESTAMP_FORMAT'))}"$)`, 'i'),
    'queries skip a row whose TIMESTAMP column is before 1970 or not in its TIMESTAMP_FORMAT'],
];

/** The source's only value column, if that column is the whole value of the Kafka record. */
export function unwrappedValueColumn(source: SourceDescription): FieldDescription | undefined {
  const values = source.fields.filter(({ isKey, isHeader }) => !isKey && !isHeader);
  const unwraps =
    /^(KAFKA|DELIMITED)$/.test(source.valueFormat) ||
    /false/i.test(propertiesOf(source).get('WRAP_SINGLE_VALUE') ?? '');
  return values.length === 1 && unwraps ? values[0] : undefined;
}

/** The checks for one column. They throw an InvalidValue for a value that a rule refuses. */
export function formatChecks(source: SourceDescription): (column: FieldDescription) => CheckFactory {
  const properties = propertiesOf(source);
  const keyCount = source.fields.filter(({ isKey }) => isKey).length;
  const unwrappedValue = unwrappedValueColumn(source);
  return (column) =>
    ({ kind }, parent) => {
      const { name, isKey } = column;
      const position: Position = {
        format: isKey ? source.keyFormat : source.valueFormat,
        kind,
        parent,
        inKey: isKey,
        tableColumn: !parent && source.type === 'TABLE',
        unwrapped: !parent && (isKey ? keyCount === 1 : column === unwrappedValue),
        time: !parent && name === source.timestampColumn,
        properties,
      };
      const checks = RULES.flatMap(([refuses, reason]) => {
        const pattern = refuses(position);
        return pattern ? [{ pattern, reason }] : [];
      });
      if (checks.length === 0) return undefined;
      return (text, value) => {
        for (const { pattern, reason } of checks)
          if (pattern.test(text))
            throw new InvalidValue(`${source.name} cannot hold ${show(value)}: ${reason}.`);
      };
    };
}
