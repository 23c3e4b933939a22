// Opens one live table on a real ksqlDB in each of the ways that it can be followed.
import { createClient, liveTable, namedQuery } from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { serveGateway } from 'ksqlkit/gateway/serve';
import { expect, onTestFinished, vi } from 'vitest';

export const url = process.env.KSQLDB_URL?.split(',');
export const until = (check) => vi.waitFor(check, { timeout: 120_000, interval: 20 });
export const UNCACHED = { 'cache.max.bytes.buffering': 0 };

const sorted = (rows) =>
  rows.toSorted((a, b) => String(Object.values(a)).localeCompare(String(Object.values(b))));

/** Directly, and by name through a gateway, shared and not. `all(rows)` waits until each is loaded with those rows. */
export async function everyWay(sql, { properties = UNCACHED, ...more } = {}) {
  const queries = { it: { sql, properties, ...more } };
  const gateway = await serveGateway(createGateway({ upstream: url, queries }));
  const [direct, viewer] = [url, gateway.url].map((url) => createClient({ url, timeoutMs: 90_000 }));
  const tables = [
    liveTable(direct, sql, { properties, ...more }),
    ...[true, false].map((share) => liveTable(viewer, namedQuery('it')(), { share })),
  ];
  onTestFinished(() => Promise.all([direct.close(), viewer.close()]).then(gateway.close));
  const shown = (table) => table.error ?? (table.loaded && sorted(table.rows));
  const all = (rows) => until(() => expect(tables.map(shown)).toEqual(Array(3).fill(sorted(rows))));
  return { tables, all };
}
