// Decides what kind of thing a push query gives, what its key is, and whether one run of it can serve everyone.
import { following } from '@ksqlkit/core/internal';
import type { Credentials, Server } from './server.ts';
import type { Wish } from './wish.ts';

export interface Plan {
  /** Undefined if the server does not describe the sources. */
  readonly kind?: 'table' | 'stream';
  readonly keyPlan?: following.KeyPlan;
  /** Further columns that hold a key column's value, under other names. */
  readonly copies: readonly string[];
  /** Where it must read from, for its answer to be the same whenever it began. */
  readonly sharedFrom?: 'earliest' | 'latest';
  /** Where it reads from, if neither the request nor the server's settings say. */
  readonly defaultFrom?: 'earliest' | 'latest';
}

/** For a pull query, or a format with no deletes. */
export const KEYLESS: Plan = { kind: 'stream', copies: [] };

/** Each costs a request to ksqlDB. */
const MAX_SOURCES = 16;

export async function planQuery(
  server: Server,
  credentials: Credentials,
  { sql, rules, forTable }: Wish,
): Promise<Plan> {
  const select = following.readSelect(sql);
  if (!select || select.sources.length > MAX_SOURCES)
    return { keyPlan: rules.key && following.plainKey(rules.key), copies: [] };
  const { items, groupBy } = select;
  const sources = await Promise.all(select.sources.map(({ name }) => server.describe(name, credentials)));
  const fromTables = sources.every((source) => source?.type === 'TABLE');
  const fromStream = sources.some((source) => source?.type === 'STREAM');
  const kind = groupBy || fromTables ? 'table' : fromStream ? 'stream' : undefined;

  const found = following.findKey(select, sources);
  // A key that the author left out is not for callers to see.
  const names =
    rules.key ?? (found?.every(({ selected }) => selected) ? found.map(({ name }) => name) : undefined);
  // A stream has no key, unless a live table reads it for the latest row of each.
  const keyPlan =
    names && (kind !== 'stream' || forTable)
      ? { ...following.planKey(select, names), found: !rules.key }
      : undefined;
  const columns = (names ?? []).map((name) => items.find((item) => item.name === name)?.column ?? name);
  const copies = items.filter(({ column }) => column && columns.includes(column)).map(({ name }) => name);

  // A whole table is the same for everyone, and so are a stream's rows from now on. Those of a join are not.
  const plainStream = kind === 'stream' && sources.length === 1 && !forTable;
  const sharedFrom = kind === 'table' && keyPlan ? 'earliest' : plainStream ? 'latest' : undefined;
  return { kind, keyPlan, copies, sharedFrom, defaultFrom: fromTables ? 'earliest' : 'latest' };
}

export async function canShare(
  server: Server,
  credentials: Credentials,
  wish: Wish,
  plan: Plan,
): Promise<boolean> {
  if (!plan.sharedFrom) return false;
  const from = wish.from ?? (await server.offsetReset(credentials)) ?? plan.defaultFrom;
  return from?.toLowerCase() === plan.sharedFrom;
}

/** The request's body, with the SQL that the plan needs. */
export function bodyFor({ keyPlan }: Plan, body: string): string {
  return keyPlan?.sql ? JSON.stringify({ ...(JSON.parse(body) as object), sql: keyPlan.sql }) : body;
}
