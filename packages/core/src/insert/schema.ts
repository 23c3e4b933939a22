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

/** The insert types by target. As at run time, an upper-case name can also be given in lower case. */
export type InsertRows<S extends Schema, Sources = S['sources']> = {
  [
    Name in keyof Sources & string as Sources[Name] extends { insert: object }
      ? Name | (Name extends Uppercase<Name> ? Exclude<Lowercase<Name>, keyof Sources> : never)
      : never
  ]: Sources[Name] extends { insert: infer Row } ? Row : never;
};
