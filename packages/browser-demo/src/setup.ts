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
