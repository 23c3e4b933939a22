// Waits until a query from `earliest` has sent all of a table's history.
import type { Scope } from '../base/scope.ts';
import { ServerError } from '../replies/server-error.ts';
import type { TableServer, TextConnection } from '../table/server.ts';
import {
  createPoller,
  isListening,
  NoListing,
  positionsOf,
  type ListingPoller,
  type Positions,
} from './listing.ts';
import type { QueryPlan } from './plan.ts';
import { Probe } from './probe.ts';
import { keepsUp, ReplayProgress, ROUND_POLLS, type Flow } from './replay-progress.ts';

/** What has come of the query so far. The reader keeps it up to date. */
export interface Received {
  changes: number;
  /** Whether reading is waiting for the listener, so that more rows may lie unread. */
  isPaused: boolean;
  /** When a change last gave a sign of being history. */
  historyAt: number;
}

export interface Replay {
  readonly server: TableServer;
  readonly plan: QueryPlan;
  readonly connection: TextConnection;
  readonly received: Received;
  readonly settleMs: number;
  /** A recent offset of each partition that is known to be written to. Probes add to it. */
  readonly ends: Map<string, number>;
  /** How many refusals of a probe to put up with. */
  readonly maxRefusals: number;
}

/** The sources are still being written to, and the server has no room for a probe beside the replay. */
export class NoRoomForProbe extends Error {
  readonly replayed: Positions;

  constructor(replayed: Positions) {
    super();
    this.replayed = replayed;
  }
}

/** Rejects when `scope` ends, or with NoRoomForProbe. The caller then ends `scope`, which ends the probes. */
export async function waitForReplayEnd(replay: Replay, scope: Scope): Promise<void> {
  try {
    await waitByOffsets(replay, await createPoller(replay.server, scope), scope);
  } catch (error) {
    if (!(error instanceof NoListing)) throw error;
    await waitForCalm(replay, scope);
  }
}

/** The sources whose topics are known, each once. */
export function probeTargets({ select, sources }: QueryPlan): { name: string; topic: string }[] {
  const byTopic = new Map(sources.map((source, at) => [source?.topic, select?.sources[at]?.name]));
  return [...byTopic].flatMap(([topic, name]) => (topic && name ? [{ name, topic }] : []));
}

/** A poll that takes longer than this shows a server that is paused or overloaded, so the rest does not count as waiting. */
const MAX_COUNTED_MS = 500;

async function waitByOffsets(replay: Replay, poller: ListingPoller, scope: Scope): Promise<void> {
  const { server, plan, connection, received, ends } = replay;
  const progress = new ReplayProgress(connection.queryId ?? '', ends);
  const probes = new Map<string, Probe>();
  let [emptyMs, refusals] = [0, 0];
  let first: Positions | undefined;
  for (;;) {
    const polledAt = Date.now();
    const listing = await poller.next(connection);
    for (const probe of probes.values()) {
      const { node } = probe.connection;
      probe.read(node === connection.node ? listing : ((await poller.ask(node)) ?? []), ends);
    }
    const now = positionsOf(listing, connection.queryId);
    if (!isListening(now, plan.sources)) continue;
    // An empty topic looks the same as a first fetch that is slow.
    if (progress.sourceRecords(now) === 0) {
      emptyMs += Math.min(Date.now() - polledAt, MAX_COUNTED_MS);
      if (emptyMs >= replay.settleMs && received.changes === 0) return;
      continue;
    }
    const probed = new Map([...probes.values()].flatMap(({ positions }) => [...positions]));
    if (progress.isComplete(now, probed)) break;

    // A short replay of a quiet topic stands still within a few polls, and needs no probe.
    first ??= now;
    if (progress.moves <= ROUND_POLLS / 2) continue;
    for (const { name, topic } of probeTargets(plan)) {
      const hasMoved = [...now].some(
        ([id, each]) => each.topic === topic && !ends.has(id) && each.fetched !== first?.get(id)?.fetched,
      );
      if (!hasMoved || probes.get(name)?.scope.ended === false) continue;
      try {
        probes.set(name, await Probe.open(server, name, 'probe', now, scope));
      } catch (error) {
        const isFull = error instanceof ServerError && error.code === 'rate_limited';
        if (isFull && ++refusals > replay.maxRefusals) throw new NoRoomForProbe(now);
      }
    }
  }
  for (const probe of probes.values()) probe.scope.end();

  // The last rows may still be in the server's queue or on the network. They have come once new records explain all that arrives.
  let before: Flow | undefined;
  for (let calmPolls = 0; calmPolls < 2;) {
    const input = progress.sourceRecords(positionsOf(await poller.next(connection), connection.queryId));
    const now = { input, output: received.changes };
    calmPolls = before && !received.isPaused && keepsUp(before, now) ? calmPolls + 1 : 0;
    before = now;
  }
}

/** With no rows at all, the server may still be starting the query, so the wait is this many times as long. */
const EMPTY_FACTOR = 5;
/** A row whose version has started again from a lower one would look like history for ever. */
const MAX_FACTOR = 200;

/** For a caller that may not see the offsets. It waits until `settleMs` has passed with no sign of history. */
async function waitForCalm({ received, settleMs }: Replay, scope: Scope): Promise<void> {
  const start = Date.now();
  for (;;) {
    const end = received.changes === 0 ? start + EMPTY_FACTOR * settleMs : received.historyAt + settleMs;
    const waitMs = Math.min(end, start + MAX_FACTOR * settleMs) - Date.now();
    if (waitMs <= 0 && !received.isPaused) return;
    await scope.sleep(waitMs > 0 ? Math.min(waitMs, settleMs) : settleMs);
  }
}
