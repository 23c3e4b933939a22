// Works out whether a push query gives a table or a stream, what its key is, and whether it can be shared.
import { following } from '@ksqlkit/core/internal';
import type { QueryPlan } from '../rows/plan.ts';
import type { ShareRequest } from './share-request.ts';
import type { Credentials, SharedUpstream } from './shared-upstream.ts';

/** A query with more sources is not analysed, because each source costs a DESCRIBE. */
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
  // Use the key only if the SQL selects all of it. Callers must not see a column that the query's author left
  // out.
  const names =
    rules.key ?? (found?.every(({ selected }) => selected) ? found.map(({ name }) => name) : undefined);
  // A stream's rows need no key, unless a live table reads the stream to keep the latest row for each key.
  const keyPlan =
    names && (kind !== 'stream' || forTable)
      ? { ...following.planKey(select, names), found: !rules.key }
      : undefined;
  const columns = (names ?? []).map((name) => items.find((item) => item.name === name)?.column ?? name);
  const copies = items.filter(({ column }) => column && columns.includes(column)).map(({ name }) => name);

  // A table read from the start is the same for every viewer, and so are a stream's new rows. A stream join is
  // not, because its matches depend on when the query started.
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

/** Returns the request's body, with the plan's rewritten SQL if it has any. */
export function bodyFor({ keyPlan }: QueryPlan, body: string): string {
  return keyPlan?.sql ? JSON.stringify({ ...(JSON.parse(body) as object), sql: keyPlan.sql }) : body;
}
