import type { Field, SqlType, Value } from '../values/types.ts';

/** Operators, and the ARRAY and MAP constructors, are calls like any other. */
export type Expression =
  | { kind: 'literal'; type: SqlType; value: Value }
  | { kind: 'column'; name: string; qualifier?: string }
  | { kind: 'call'; name: string; args: Expression[] }
  | { kind: 'cast'; of: Expression; type: SqlType }
  | { kind: 'field'; of: Expression; name: string }
  | { kind: 'struct'; fields: { name: string; value: Expression }[] };

/** A text that two expressions share exactly when they are the same. */
export const fingerprint = (expression: Expression | undefined): string =>
  JSON.stringify(expression, (key, value: unknown) =>
    key === 'qualifier' ? undefined : typeof value === 'bigint' ? String(value) : value,
  );

export const FUNCTION_NAMES: ReadonlySet<string> = new Set(
  'AS_MAP ARRAY_REMOVE TO_BYTES COUNT SUM AVG MIN MAX EARLIEST_BY_OFFSET LATEST_BY_OFFSET'.split(' '),
);

export interface Select {
  kind: 'select';
  text: string;
  items: ('*' | { expression: Expression; alias: string | undefined })[];
  from: string;
  alias?: string | undefined;
  where?: Expression | undefined;
  groupBy: Expression[];
  having?: Expression | undefined;
  push: boolean;
  limit: number;
}

export interface Column extends Field {
  readonly role: 'key' | 'value' | 'header';
  /** The one header that the column holds, if it does not hold all. */
  readonly headerKey?: string;
}

export type SourceType = 'STREAM' | 'TABLE';
/** A WITH clause, by upper-case name. */
export type Settings = Map<string, string | number | boolean>;

export interface Create {
  kind: 'create';
  type: SourceType;
  name: string;
  readOnly: boolean;
  ifNotExists: boolean;
  columns: Column[];
  settings: Settings;
  select: Select | undefined;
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
  settings: Settings;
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
  'VARIABLES',
] as const;
export type Listing = (typeof LISTINGS)[number];

export type Statement =
  | Select
  | Create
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
