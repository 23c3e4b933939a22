// Loads a table by pull queries, while a push query from `latest`, the tail, brings its changes.
import { Scope } from '../base/scope.ts';
import { ServerError } from '../replies/server-error.ts';
import { ChangeReader, type RowChange, type TableListener } from '../table/changes.ts';
import { RowLayout } from '../table/layout.ts';
import type { TableServer, TextConnection } from '../table/server.ts';
import { printColumns, type Field } from '../values/types.ts';
import type { FollowOptions } from './options.ts';
import type { QueryPlan } from './plan.ts';
import { FROM_LATEST } from './probe.ts';
import { ScanEvidence } from './scan-evidence.ts';
import { ScanMerge } from './scan-merge.ts';
import type { ScanPlan } from './scan-plan.ts';
import { SourceChanged } from './sources.ts';
import { watchQuery } from './watch.ts';

/** With the cache on, the tail would not pass on the delete of a key that it has not seen. */
const TAIL_PROPERTIES = { ...FROM_LATEST, 'cache.max.bytes.buffering': 0 };

/** Runs until the tail is lost, or a scan fails. */
export async function scanAndTail(
  server: TableServer,
  plan: QueryPlan,
  scanPlan: ScanPlan,
  options: FollowOptions,
  listener: TableListener,
  scope: Scope,
): Promise<void> {
  const scans = [...scanPlan.scans];
  const openScan = (): Promise<TextConnection> =>
    server.query({ ...scans[0], role: 'scan' }, scope).catch((error: unknown) => {
      // A gateway answers 403 to a property that it does not allow.
      const isRefused = error instanceof ServerError && [400, 403].includes(error.status) && !error.retriable;
      if (!isRefused || scans.length === 1) throw error;
      scans.shift();
      return openScan();
    });
  let scan = await openScan();
  const fields = scan.fields.slice(0, -1);
  const reader = new ChangeReader(new RowLayout(fields, scanPlan.key), options);
  scope.onEnd(() => reader.reset());
  await listener({ type: 'start', layout: reader.layout });
  const checkFields = (other: readonly Field[]) => {
    if (printColumns(other) !== printColumns(fields)) throw new SourceChanged();
  };

  let bytes = 0;
  const countBytes = (more: number) => {
    bytes += more;
    options.countBytes?.(more);
  };
  const loading = new Scope(scope);
  let merge: ScanMerge | undefined = new ScanMerge(reader, countBytes);
  loading.onEnd(() => {
    merge = undefined;
    countBytes(-bytes);
  });
  const emit = async (changes: RowChange[]) => {
    scope.throwIfEnded();
    if (changes.length > 0) await listener({ type: 'changes', changes });
  };

  async function readTail(tail: TextConnection): Promise<void> {
    const received = { changes: 0 };
    watchQuery(server, plan, tail, received, options, scope);
    checkFields(tail.fields);
    for await (const frame of tail.frames) {
      received.changes++;
      if (frame.type !== 'rows' && frame.type !== 'delete') continue;
      const changes = frame.type === 'rows' ? reader.rows(frame.rows) : reader.delete(frame.row);
      for (const { key } of changes) merge?.noteTailKey(key);
      await emit(changes);
    }
  }

  let tail: Promise<TextConnection> | undefined;
  const openTail = () => {
    if (tail) return tail;
    tail = server.query({ sql: scanPlan.tail, properties: TAIL_PROPERTIES, role: 'tail' }, scope);
    tail.then(readTail).then(
      () => scope.end(),
      (error: unknown) => scope.end(error),
    );
    return tail;
  };

  const evidence = new ScanEvidence(server, scanPlan, options.settleMs, loading);
  for (; ; scan = await openScan()) {
    checkFields(scan.fields.slice(0, -1));
    for await (const frame of scan.frames) {
      if (frame.type === 'rows') await emit(merge.addScanned(frame.rows));
      // Starting a push query keeps the server busy for a moment, so it waits for the first rows.
      void openTail();
    }
    const isComplete = await evidence.wasComplete(await openTail());
    await emit(merge.endScan(isComplete));
    if (!merge.isSettled) await evidence.waitForNextScan(await openTail());
    if (merge.isSettled) break;
  }
  loading.end();
  await listener({ type: 'loaded' });
  await scope.race(new Promise(() => undefined));
}
