/** What the demo's server tells its page. */
export interface Setup {
  readonly gatewayUrl: string;
  /** The host of each node of the real ksqlDB, with commas between, or null for the in-memory server. */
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
  /** The live queries, of the page and of simulated viewers, that are served from shared queries. */
  readonly viewers: number;
  readonly queries: number;
  /** The number of simulated viewers. */
  readonly added: number;
}

/** How many simulated viewers one click adds. */
export const VIEWERS_PER_STEP = 1000;
export const MAX_ADDED_VIEWERS = 5000;

export const CUSTOMER_COUNT = 10_000;
export const CITIES = [
  'Cairo',
  'Lagos',
  'Lima',
  'Lisbon',
  'Mumbai',
  'Osaka',
  'Oslo',
  'Perth',
  'Seoul',
  'Toronto',
  'Zagreb',
];
