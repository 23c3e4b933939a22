// Written by `ksqlkit types`. Run it again instead of editing this file.

export interface UsersRow {
  ID: number;
  NAME: string | null;
}

export interface UsersInsert {
  ID: number;
  NAME?: string | null;
  ROWTIME?: bigint | number | null;
}

/** For `createClient<Schema>`. */
export interface Schema {
  options: { values?: { bigint?: 'bigint'; decimal?: 'string'; timestamp?: 'date'; names?: 'exact' } };
  sources: {
    USERS: { row: UsersRow; insert: UsersInsert };
  };
}
