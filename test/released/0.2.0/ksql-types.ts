// Written by `ksqlkit types`. Run it again instead of editing this file.

import { namedQuery } from 'ksqlkit';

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

/** For `new Kysely<Tables>`. */
export interface Tables {
  TOTALS: TotalsRow;
  TRADES: TradesRow;
}

export interface BigTradesQueryRow {
  ID: bigint | null;
  PRICE: string | null;
}

export interface MyTotalsQueryRow {
  ACCOUNT: string;
  N: bigint | null;
}

export interface MyTradesQueryRow {
  ACCOUNT: string | null;
  ID: bigint | null;
}

export interface TotalOfQueryRow {
  ACCOUNT: string;
  N: bigint | null;
}

/** The gateway's named queries. */
export const queries = {
  bigTrades: /* @__PURE__ */ namedQuery<{
    least: string | number;
  }, BigTradesQueryRow>("bigTrades"),
  myTotals: /* @__PURE__ */ namedQuery<Record<string, undefined>, MyTotalsQueryRow>("myTotals"),
  myTrades: /* @__PURE__ */ namedQuery<Record<string, undefined>, MyTradesQueryRow>("myTrades"),
  totalOf: /* @__PURE__ */ namedQuery<{
    account: string;
  }, TotalOfQueryRow>("totalOf"),
};
