// The gateway's named queries, as callers see them. server/definitions.ts has their SQL.
// An application would generate this file with `ksqlkit types`.
import { namedQuery } from 'ksqlkit';

export interface Position {
  SYMBOL: string;
  SHARES: number;
  LAST_PRICE: string | null;
  TRADES: bigint;
}

export interface Customer {
  ID: number;
  NAME: string | null;
  CITY: string | null;
  ORDERS: bigint;
  /** A DECIMAL arrives as exact text. */
  TURNOVER: string | null;
}

type NoParameters = Record<string, undefined>;

export const queries = {
  positions: namedQuery<NoParameters, Position>('positions'),
  customers: namedQuery<NoParameters, Customer>('customers'),
};
