// What a source cannot hold, because of its formats and settings. ksqlDB acknowledges most of these values, and
// then loses the row or changes it. The losses that programs rely on, such as PROTOBUF's nulls, are let through
// and listed in the manual.
import type { FieldDescription, SourceDescription } from '../admin/describe.ts';
import { show } from '../base/checks.ts';
import { tokenize, tokenValue } from '../sql/lexer.ts';
import type { SqlType } from '../values/types.ts';
import { Misfit, type Guard } from '../values/write.ts';
import { timePattern } from './time-format.ts';

/** Where a value is stored: in a column, or at some depth inside one. */
interface Place {
  /** The format of the key or of the value, whichever the column belongs to. */
  readonly format: string;
  readonly kind: SqlType['kind'];
  /** What holds the value, unless it is a whole column. */
  readonly parent: SqlType['kind'] | undefined;
  readonly inKey: boolean;
  /** It is a whole column of a table's key. */
  readonly primaryKey: boolean;
  /** It is the record's whole key or whole value, with nothing around it. */
  readonly bare: boolean;
  /** It is the source's `TIMESTAMP` column. */
  readonly time: boolean;
  /** A property from the source's `WITH`. */
  readonly setting: (name: string) => string | undefined;
}

/** For a place that the rule is about, gives what the JSON of a refused value matches. */
type Rule = readonly [refuses: (at: Place) => RegExp | false, reason: string];

const NULL = /^null$/;
const EMPTY = /^""$/;
const protobuf = ({ format }: Place) => format.startsWith('PROTOBUF');

// prettier-ignore
const RULES: readonly Rule[] = [
  [(at) => at.format === 'PROTOBUF_NOSR' && at.bare && at.kind !== 'STRUCT' && /^/,
    'PROTOBUF_NOSR loses a row whose only key or unwrapped value is not a STRUCT'],
  [(at) => at.bare && !at.inKey && NULL,
    'as the only value column, it would hide the row, or delete it from a table. If you mean that, run INSERT … VALUES by executeStatement'],

  [(at) => at.primaryKey && at.bare && NULL, 'a table has no row whose key is null'],
  [(at) => at.primaryKey && protobuf(at) && NULL, "PROTOBUF would store a default, which is another row's key"],
  [(at) => at.format === 'DELIMITED' && at.bare && NULL, 'DELIMITED loses a row whose key is null'],

  [(at) => at.format === 'DELIMITED' && (at.inKey || at.kind === 'BYTES') && EMPTY, 'DELIMITED stores an empty key or BYTES as null'],
  [(at) => at.format === 'JSON_SR' && at.kind === 'DOUBLE' && /e999/, 'JSON_SR stores an infinity as 0'],
  [(at) => protobuf(at) && at.kind === 'DATE' && /^"0000/, 'PROTOBUF has no year 0'],
  [(at) => protobuf(at) && at.kind === 'TIMESTAMP' && /^"\+/, 'PROTOBUF has no time after year 9999'],
  [(at) => protobuf(at) && at.parent === 'ARRAY' && NULL, 'PROTOBUF has no null in an array'],
  [(at) => protobuf(at) && at.parent === 'MAP' && /DATE|DECIMAL/.test(at.kind) && NULL, 'PROTOBUF loses a row with a null DATE or DECIMAL in a map'],

  // PROTOBUF stores a null BIGINT as 0, which is a time, unless it is told to keep nulls.
  [(at) => at.time && !(protobuf(at) && at.kind === 'BIGINT' && !at.setting(`${at.inKey ? 'KEY' : 'VALUE'}_PROTOBUF_NULLABLE_REPRESENTATION`)) && NULL,
    'queries skip a row whose TIMESTAMP column is null'],
  [(at) => at.time && at.kind !== 'STRING' && /^(-|"(0|1[0-8]|19[0-6]))/, 'queries skip a row whose TIMESTAMP column is before 1970'],
  [(at) => at.time && at.kind === 'STRING' && new RegExp(`^(?!"${timePattern(at.setting('TIMESTAMP_FORMAT'))}"$)`, 'i'),
    'queries skip a row whose TIMESTAMP column is before 1970 or not in its TIMESTAMP_FORMAT'],
];

/** These formats never put anything around a single column. */
export const NEVER_WRAPS = /^(KAFKA|DELIMITED)$/;

/** The guard of one column, which throws a Misfit for a value that a rule refuses. */
export function guardOf(source: SourceDescription, { name, isKey }: FieldDescription): Guard {
  const format = isKey ? source.keyFormat : source.valueFormat;
  const setting = (property: string) => settingOf(source, property);
  const alone = source.fields.filter((field) => field.isKey === isKey && !field.isHeader).length === 1;
  const bare =
    alone && (isKey || NEVER_WRAPS.test(format) || /false/i.test(setting('WRAP_SINGLE_VALUE') ?? ''));
  return ({ kind }, parent) => {
    const place: Place = {
      format,
      kind,
      parent,
      inKey: isKey,
      primaryKey: !parent && isKey && source.type === 'TABLE',
      bare: !parent && bare,
      time: !parent && name === source.timestampColumn,
      setting,
    };
    const checks = RULES.flatMap(([refuses, reason]) => {
      const pattern = refuses(place);
      return pattern ? [{ pattern, reason }] : [];
    });
    if (checks.length === 0) return undefined;
    return (text, value) => {
      for (const { pattern, reason } of checks)
        if (pattern.test(text)) throw new Misfit(`${source.name} cannot hold ${show(value)}: ${reason}.`);
    };
  };
}

/** `DESCRIBE` gives most of a source's properties only in the text of its statement. */
function settingOf({ sqlStatement }: SourceDescription, property: string): string | undefined {
  const words = Array.from(tokenize(sqlStatement), tokenValue);
  return words.find((_, at) => words[at - 1] === '=' && words[at - 2]?.toUpperCase() === property);
}
