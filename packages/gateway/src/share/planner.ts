// Decides what kind of thing a push query gives, what its key is, and whether one run of it can serve everyone.
import { following } from '@ksqlkit/core/internal';
import type { QueryPlan } from '../rows/plan.ts';
import type { ShareRequest } from './share-request.ts';
import type { Credentials, SharedUpstream } from './shared-upstream.ts';

/** Each costs a request to ksqlDB. */
const MAX_SOURCES = 16;

export async function planQuery(
  upstream: SharedUpstream,
  credentials: Credentials,
  { sql, rules, forTable }: ShareRequest,
): Promise<QueryPlan> {
  const select = following.readSelect(sql);
  if (!select || select.sources.length > MAX_SOURCES)
    return { keyPlan: rules.key && following.plainKey(rules.key), copies: [] };
  const { items, groupBy } = select;
  const sources = await Promise.all(select.sources.map(({ name }) => upstream.describe(name, credentials)));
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
  upstream: SharedUpstream,
  credentials: Credentials,
  request: ShareRequest,
  plan: QueryPlan,
): Promise<boolean> {
  if (!plan.sharedFrom) return false;
  const from = request.from ?? (await upstream.offsetReset(credentials)) ?? plan.defaultFrom;
  return from?.toLowerCase() === plan.sharedFrom;
}

/** The request's body, with the SQL that the plan needs. */
export function bodyFor({ keyPlan }: QueryPlan, body: string): string {
  return keyPlan?.sql ? JSON.stringify({ ...(JSON.parse(body) as object), sql: keyPlan.sql }) : body;
}
