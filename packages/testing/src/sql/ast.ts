import { scalar, type Field, type SqlType, type Value } from '../values/types.ts';

/** Operators and the ARRAY and MAP constructors are represented as calls. */
export type Expression =
  | { kind: 'literal'; type: SqlType; value: Value }
  | { kind: 'column'; name: string; qualifier?: string }
  | { kind: 'call'; name: string; args: Expression[] }
  | { kind: 'cast'; of: Expression; type: SqlType }
  | { kind: 'field'; of: Expression; name: string }
  | { kind: 'struct'; fields: { name: string; value: Expression }[] };

export const call = (name: string, ...args: Expression[]): Expression => ({ kind: 'call', name, args });

/** A string that is equal for two expressions if and only if they are the same. */
export const fingerprint = (expression: Expression | undefined): string =>
  JSON.stringify(expression, (key, value: unknown) =>
    key === 'qualifier' ? undefined : typeof value === 'bigint' ? String(value) : value,
  );

/** Whether the expression, or any part of it, passes the test. */
export function contains(expression: Expression, test: (part: Expression) => boolean): boolean {
  if (test(expression)) return true;
  if (expression.kind === 'call') return expression.args.some((arg) => contains(arg, test));
  if (expression.kind === 'struct') return expression.fields.some(({ value }) => contains(value, test));
  return 'of' in expression && contains(expression.of, test);
}

export const AGGREGATE_NAMES = 'COUNT SUM AVG MIN MAX EARLIEST_BY_OFFSET LATEST_BY_OFFSET'.split(' ');

export const FUNCTION_NAMES: ReadonlySet<string> = new Set([
  ...AGGREGATE_NAMES,
  ...'AS_MAP ARRAY_REMOVE TO_BYTES FROM_UNIXTIME FORMAT_TIMESTAMP TIMESTAMPTOSTRING'.split(' '),
]);

/** ksqlDB runs an aggregate that has no GROUP BY as one that groups by this constant. */
export const IMPLICIT_GROUP_KEY: Expression = { kind: 'literal', type: scalar('BYTES'), value: 'AQ==' };

/** With ksqlDB's defaults filled in. A tumbling window advances by its size. */
export interface WindowClause {
  readonly type: 'TUMBLING' | 'HOPPING';
  readonly sizeMs: number;
  readonly advanceMs: number;
  readonly graceMs: number;
  readonly retentionMs: number;
}

export interface Select {
  kind: 'select';
  text: string;
  items: ('*' | { expression: Expression; alias: string | undefined })[];
  from: string;
  alias?: string | undefined;
  window?: WindowClause | undefined;
  where?: Expression | undefined;
  groupBy: Expression[];
  having?: Expression | undefined;
  push: boolean;
  limit: number;
}

export interface Column extends Field {
  readonly role: 'key' | 'value' | 'header';
  /** The name in `HEADER('name')`. Undefined for a `HEADERS` column. */
  readonly headerKey?: string;
}

export type SourceType = 'STREAM' | 'TABLE';
/** A WITH clause, by upper-case name. */
export type WithClause = Map<string, string | number | boolean>;

export interface Create {
  kind: 'create';
  type: SourceType;
  name: string;
  readOnly: boolean;
  orReplace: boolean;
  ifNotExists: boolean;
  columns: Column[];
  settings: WithClause;
  select: Select | undefined;
}

export interface Alter {
  kind: 'alter';
  type: SourceType;
  name: string;
  /** The value columns to add. */
  columns: Column[];
}

export interface Drop {
  kind: 'drop';
  type: SourceType;
  name: string;
  ifExists: boolean;
  deleteTopic: boolean;
}

export interface InsertValues {
  kind: 'insertValues';
  target: string;
  columns: string[] | undefined;
  values: Expression[];
}

export interface InsertSelect {
  kind: 'insertSelect';
  target: string;
  select: Select;
}

export interface Control {
  kind: 'control';
  action: 'PAUSE' | 'RESUME' | 'TERMINATE';
  /** Undefined for ALL. */
  queryId: string | undefined;
}

export interface AssertTopic {
  kind: 'assertTopic';
  topic: string;
  exists: boolean;
  settings: WithClause;
  timeoutMs: number;
}

export interface Print {
  kind: 'print';
  topic: string;
  fromBeginning: boolean;
  limit: number;
}

export const LISTINGS = [
  'STREAMS',
  'TABLES',
  'TOPICS',
  'QUERIES',
  'CONNECTORS',
  'TYPES',
  'PROPERTIES',
  'VARIABLES',
] as const;
export type Listing = (typeof LISTINGS)[number];

export type Statement =
  | Select
  | Create
  | Alter
  | Drop
  | InsertValues
  | InsertSelect
  | Control
  | AssertTopic
  | Print
  | { kind: 'explain'; select: Select }
  | { kind: 'show'; what: Listing | 'QUERIES EXTENDED' }
  | { kind: 'describe'; name: string }
  | { kind: 'describeAll'; type: SourceType }
  | { kind: 'assign'; scope: 'properties' | 'variables'; name: string; value: string | undefined };
