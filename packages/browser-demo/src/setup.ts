import { sql } from 'ksqlkit';

/** What the demo's server tells its page. */
export interface Setup {
  readonly gatewayUrl: string;
  /** The address of the real ksqlDB, or null for the in-memory server. */
  readonly upstream: string | null;
  /** What the names of the demo's streams and tables start with. */
  readonly prefix: string;
  /** Trades a second. */
  readonly rate: number;
  /** The rates that the page may choose from. */
  readonly rates: readonly number[];
}

export const COMPANIES = [
  { symbol: 'ALDR', name: 'Alder Timber', open: 48.2 },
  { symbol: 'BRKW', name: 'Breakwater Ports', open: 131.75 },
  { symbol: 'CNDR', name: 'Cinder Ceramics', open: 22.4 },
  { symbol: 'DUNE', name: 'Dune Solar', open: 86.1 },
  { symbol: 'FJRD', name: 'Fjord Ferries', open: 64.9 },
  { symbol: 'KITE', name: 'Kite Couriers', open: 212.3 },
  { symbol: 'MOSS', name: 'Moss Grocers', open: 37.65 },
  { symbol: 'ORBT', name: 'Orbit Optics', open: 305.5 },
] as const;

/** The time between two quotes for a company. */
export const QUOTE_MS = 500;
/** How far back the chart reaches. */
export const HISTORY_MS = 90_000;

/** What the demo's gateway has open. */
export interface Counts {
  /** Live queries that are served from shared ones: the page's, and the added viewers'. */
  readonly viewers: number;
  readonly queries: number;
  /** How many viewers have been added. */
  readonly added: number;
}

/** How many viewers are added at a time, and at most. */
export const CROWD = 1000;
export const MAX_ADDED = 5000;

/** The page and the added viewers ask for the same SQL with the same properties, and so share one query. */
export const positionsQuery = (prefix: string) =>
  sql`SELECT * FROM ${sql.id(`${prefix}POSITIONS`)} EMIT CHANGES`;
/** The server's cache would hold changes back for two seconds. */
export const POSITIONS_OPTIONS = { properties: { 'cache.max.bytes.buffering': 0 } };
