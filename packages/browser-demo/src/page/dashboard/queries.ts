// The dashboard's three live queries. Components that call the same hook share one query on the server.
import { sql } from 'ksqlkit';
import { useLiveTable, usePushQuery } from 'ksqlkit/react';
import { queries } from '../../queries.ts';
import { HISTORY_MS, QUOTE_MS } from '../../setup.ts';
import { QUOTES, TRADES } from '../demo.ts';

export interface Quote {
  PRICE: string | null;
  QUOTED_AT: Date;
}

/** Anyone can insert a trade, so any column but the key may be null. */
export interface Trade {
  SYMBOL: string;
  ID: bigint | null;
  QUANTITY: number | null;
  PRICE: string | null;
  TRADED_AT: Date | null;
}

/** Reading from `earliest` fills the chart at once, and fills in what an outage left out. */
export function useQuotes(symbol: string, since: Date) {
  return usePushQuery<Quote>(
    sql`SELECT price, quoted_at FROM ${sql.id(QUOTES)} WHERE symbol = ${symbol} AND quoted_at > ${since} EMIT CHANGES`,
    { keep: HISTORY_MS / QUOTE_MS, properties: { 'auto.offset.reset': 'earliest' } },
  );
}

export function useTrades() {
  return usePushQuery<Trade>(sql`SELECT * FROM ${sql.id(TRADES)} EMIT CHANGES`, { keep: 8 });
}

export function usePositions() {
  return useLiveTable(queries.positions(), { view: { orderBy: { SYMBOL: 'asc' } } });
}
