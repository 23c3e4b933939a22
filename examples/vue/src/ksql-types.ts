// Written by `ksqlkit types`. Run it again instead of editing this file.

import { namedQuery } from 'ksqlkit';

export interface TotalsRow {
  ACCOUNT: string;
  TRADES: bigint | null;
  SPENT: string | null;
}

export interface TotalsInsert {
  ACCOUNT: string;
  TRADES?: bigint | number | null;
  SPENT?: string | number | null;
  ROWTIME?: bigint | number | null;
}

export interface TradesRow {
  ACCOUNT: string | null;
  ID: bigint | null;
  PRICE: string | null;
}

export interface TradesInsert {
  ACCOUNT: string;
  ID?: bigint | number | null;
  PRICE?: string | number | null;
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

/** For `new Kysely<Tables>`. */
export interface Tables {
  TOTALS: TotalsRow;
  TRADES: TradesRow;
}

export interface TotalsQueryRow {
  ACCOUNT: string;
  TRADES: bigint | null;
  SPENT: string | null;
}

/** The gateway's named queries. */
export const queries = {
  totals: /* @__PURE__ */ namedQuery<Record<string, undefined>, TotalsQueryRow>("totals"),
};
