// Reads a table's current rows, for a pull query.
import { equalityKey } from '../values/types.ts';
import type { Catalog } from './catalog.ts';
import { keyColumns } from './physical-schema.ts';
import type { Plan } from './plan.ts';
import type { Source } from './source.ts';
import { keyOf, type Change, type StoredRow } from './topic.ts';

/** Reads the table now. With delays, a row may be out of date by the time that it is sent. */
export function scan(catalog: Catalog, plan: Plan): AsyncIterable<Change> {
  const { timing } = catalog;
  const rows = currentRows(plan.source);
  return (async function* () {
    for (const row of rows) {
      if (timing && (row === rows[0] || timing.fetchSize() === 1)) await timing.processingDelay();
      // ksqlDB ends such a scan cleanly, with no sign that rows are missing.
      if (catalog.peer === 'down' && partitionOf(plan.source, row) % 2 === 1) continue;
      for (const change of plan.run([row])) if (!change.deleted) yield change;
    }
  })();
}

function currentRows(source: Source): StoredRow[] {
  const { store, topic, keyFormat, window } = source;
  // A store is in the order of its keys' bytes, in which the KAFKA format puts negative numbers last.
  const rank = ({ key, row }: StoredRow) => {
    if (keyFormat !== 'KAFKA')
      return window && store ? equalityKey(row.slice(0, keyColumns(source).length)) : key;
    const [first] = row;
    const isWhole = typeof first === 'bigint' || Number.isInteger(first);
    return isWhole ? BigInt.asUintN(64, BigInt(first as number)) : (first as string);
  };
  const rows = [...(store ?? topic.compact()).values()];
  return (window && store ? retainedWindows(source, rows) : rows)
    .map((row) => ({ row, rank: rank(row) }))
    .sort((a, b) => (a.rank < b.rank ? -1 : a.rank > b.rank ? 1 : 0))
    .map(({ row }) => row);
}

function partitionOf({ topic }: Source, { row, schema }: StoredRow): number {
  return topic.partitionOf(keyOf(row, schema.columns), schema);
}

/** Oldest first. A window store drops a window once a newer one starts a retention period after it. */
function retainedWindows(source: Source, rows: StoredRow[]): StoredRow[] {
  const startAt = keyColumns(source).length;
  const startOf = ({ row }: StoredRow) => Number(row[startAt]);
  rows.sort((a, b) => startOf(a) - startOf(b));
  const newest = new Map(rows.map((row) => [partitionOf(source, row), startOf(row)]));
  const retentionMs = source.window?.retentionMs ?? Infinity;
  return rows.filter((row) => startOf(row) + retentionMs > (newest.get(partitionOf(source, row)) ?? 0));
}
