// The types behind `createClient<Schema>`. They exist only at compile time.

/** The shape of the `Schema` that `npx ksqlkit types` writes. */
export interface Schema {
  /** What the client's options must say for these types to be true. */
  options: object;
  /** By name. A source that cannot be written to has no `insert`. */
  sources: object;
}

/** Any target, and any row. */
export interface AnySchema {
  options: object;
  sources: Record<string, { insert: object }>;
}

/** As at run time, an upper-case name can also be given in lower case. */
type Spellings<Name extends string, Sources> =
  Name | (Name extends Uppercase<Name> ? Exclude<Lowercase<Name>, keyof Sources> : never);

/** The insert types by target. */
export type InsertRows<S extends Schema, Sources = S['sources']> = {
  [
    Name in keyof Sources & string as Sources[Name] extends { insert: object }
      ? Spellings<Name, Sources>
      : never
  ]: Sources[Name] extends { insert: infer Row } ? Row : never;
};

/** The key types by table, derived from the row types: only a table's key columns are never null. */
export type DeleteKeys<S extends Schema, Sources = S['sources']> = {
  [
    Name in keyof Sources & string as [KeyOf<Sources[Name]>] extends [never]
      ? never
      : Spellings<Name, Sources>
  ]: KeyOf<Sources[Name]>;
};

/** A table's key columns. It is `never` for a stream or a windowed table, and any object if the row type is unknown. */
type KeyOf<Source> = Source extends { row: infer Row }
  ? NeverNull<Row> extends infer Key extends keyof Row
    ? [Key] extends [never]
      ? never
      : 'WINDOWSTART' extends Uppercase<Key & string>
        ? never
        : Source extends { insert: infer Insert }
          ? Pick<Insert, Key & keyof Insert>
          : Pick<Row, Key>
    : never
  : object;

type NeverNull<Row> = { [Name in keyof Row]: null extends Row[Name] ? never : Name }[keyof Row];
