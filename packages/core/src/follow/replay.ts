// Loads a table by reading its topics from `earliest`, and then goes on with the changes.
import { Scope } from '../base/scope.ts';
import { ServerError } from '../replies/server-error.ts';
import type { TableListener } from '../table/changes.ts';
import { RowLayout, type KeyPlan } from '../table/layout.ts';
import { readTable, type ReadOptions } from '../table/read.ts';
import type { TableServer, TextConnection } from '../table/server.ts';
import type { FollowOptions } from './options.ts';
import { createPoller } from './listing.ts';
import type { QueryPlan } from './plan.ts';
import { Probe } from './probe.ts';
import { NoRoomForProbe, waitForReplayEnd } from './replay-end.ts';
import { ROUND_POLLS } from './replay-progress.ts';
import { watchQuery } from './watch.ts';

/** A query that is hung up on takes a moment to free its place on the server. */
const FULL_RETRY_MS = 500;

/** Runs until its query is lost. `opened` is the main query, if the caller has already started it. */
export async function replay(
  server: TableServer,
  plan: QueryPlan & { readonly key: KeyPlan },
  options: FollowOptions & ReadOptions,
  listener: TableListener,
  parent: Scope,
  opened?: TextConnection,
): Promise<void> {
  const open = () => server.query({ sql: plan.sql, role: 'main' }, parent);
  const ends = new Map<string, number>();
  for (let connection = opened ?? (await open()), maxRefusals = ROUND_POLLS; ; maxRefusals *= 4) {
    const { scope } = connection;
    const received = { changes: 0, isPaused: false, lastOldChangeAt: 0 };
    const counting: TableListener = async (event) => {
      if (event.type === 'changes') {
        if (received.changes === 0 || options.isHistory?.(event.changes))
          received.lastOldChangeAt = Date.now();
        received.changes += event.changes.length;
      }
      received.isPaused = true;
      await listener(event);
      received.isPaused = false;
    };
    try {
      const layout = new RowLayout(connection.fields, plan.key);
      // A gateway that shares the query does the rest itself, and says when the rows are complete.
      if (!connection.gateway?.place) {
        watchQuery(server, plan, connection, received, options, scope);
        const loading = new Scope(scope);
        const { settleMs } = options;
        waitForReplayEnd({ server, plan, connection, received, settleMs, ends, maxRefusals }, loading)
          .finally(() => loading.end())
          .then(() => (scope.ended ? undefined : listener({ type: 'loaded' })))
          .catch((error: unknown) => scope.end(error));
      }
      return await readTable(connection, layout, options, counting);
    } catch (error) {
      scope.end(error);
      if (!(error instanceof NoRoomForProbe)) throw error;
      await probeAlone(server, error, ends, parent);
      connection = await whenThereIsRoom(open, parent);
    }
  }
}

/** Runs the probes one at a time while the replay is closed. They record the end offsets for the next replay. */
async function probeAlone(
  server: TableServer,
  { replayed, targets }: NoRoomForProbe,
  ends: Map<string, number>,
  scope: Scope,
): Promise<void> {
  const poller = await createPoller(server, scope);
  for (const { name } of targets) {
    const probe = await whenThereIsRoom(() => Probe.open(server, name, 'other', replayed, scope), scope);
    for (let polls = 0; polls < ROUND_POLLS && !probe.scope.ended;) {
      await scope.sleep(poller.intervalMs);
      if (probe.read((await poller.ask(probe.connection.node)) ?? [], ends)) polls++;
    }
    probe.scope.end();
  }
}

async function whenThereIsRoom<T>(open: () => Promise<T>, scope: Scope): Promise<T> {
  for (;;) {
    try {
      return await open();
    } catch (error) {
      if (!(error instanceof ServerError && error.code === 'rate_limited')) throw error;
      await scope.sleep(FULL_RETRY_MS);
    }
  }
}
