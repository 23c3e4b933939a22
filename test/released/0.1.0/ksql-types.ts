// Written by `ksqlkit types`. Run it again instead of editing this file.

export interface TotalsRow {
  ACCOUNT: string;
  N: bigint | null;
}

export interface TotalsInsert {
  ACCOUNT: string;
  N?: bigint | number | null;
  ROWTIME?: bigint | number | null;
}

export interface TradesRow {
  ACCOUNT: string | null;
  ID: bigint | null;
  PRICE: string | null;
  TAGS: (string | null)[] | null;
  AT_: Date | null;
}

export interface TradesInsert {
  ACCOUNT: string;
  ID?: bigint | number | null;
  PRICE?: string | number | null;
  TAGS?: readonly (string | null)[] | null;
  AT_?: Date | null;
  ROWTIME?: bigint | number | null;
}

/** For `createClient<Schema>`. */
export interface Schema {
  options: { values?: { bigint?: 'bigint'; decimal?: 'string'; timestamp?: 'date'; names?: 'exact' } };
  sources: {
    TOTALS: { row: TotalsRow; insert: TotalsInsert };
    TRADES: { row: TradesRow; insert: TradesInsert };
  };
}
