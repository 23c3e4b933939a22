// Waits until a query from `earliest` has sent all of a table's history.
import type { Scope } from '../base/scope.ts';
import { ServerError } from '../replies/server-error.ts';
import type { TableServer, TextConnection } from '../table/server.ts';
import {
  createPoller,
  findQuery,
  isListening,
  NoOffsets,
  positionsOf,
  type ListedQuery,
  type ListingPoller,
  type Positions,
} from './listing.ts';
import type { QueryPlan } from './plan.ts';
import { Probe } from './probe.ts';
import { hasNoBacklog, ReplayProgress, ROUND_POLLS, type Flow } from './replay-progress.ts';

/** What has come of the query so far. The reader keeps it up to date. */
export interface Received {
  changes: number;
  /** Whether reading is waiting for the listener, so that more rows may lie unread. */
  isPaused: boolean;
  /** When a change last gave a sign of being old. */
  lastOldChangeAt: number;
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
  readonly targets: readonly ProbeTarget[];

  constructor(replayed: Positions, targets: readonly ProbeTarget[]) {
    super();
    this.replayed = replayed;
    this.targets = targets;
  }
}

/** Rejects when `scope` ends, or with NoRoomForProbe. The caller then ends `scope`, which ends the probes. */
export async function waitForReplayEnd(replay: Replay, scope: Scope): Promise<void> {
  try {
    await waitByOffsets(replay, await createPoller(replay.server, scope), scope);
  } catch (error) {
    if (!(error instanceof NoOffsets)) throw error;
    await waitWithoutOffsets(replay, scope);
  }
}

interface ProbeTarget {
  readonly name: string;
  readonly topic?: string;
}

/** One source for each topic. If the plan does not know them all, the server's listing of the query names them. */
function probeTargets({ select, sources }: QueryPlan, listed: ListedQuery | undefined): ProbeTarget[] {
  if (!select || sources.includes(undefined)) return listed?.sources?.map((name) => ({ name })) ?? [];
  const byTopic = new Map(sources.map((source, at) => [source?.topic, select.sources[at]?.name]));
  return [...byTopic].flatMap(([topic, name]) => (topic && name ? [{ name, topic }] : []));
}

/** The most that one poll adds to the wait for an empty table. A slower poll means that the server is paused or overloaded. */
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
    const moved = [...now].filter(
      ([id, { fetched }]) => !ends.has(id) && fetched !== first?.get(id)?.fetched,
    );
    const targets = probeTargets(plan, findQuery(listing, connection.queryId));
    for (const { name, topic } of targets) {
      const hasMoved = moved.some(([, each]) => !topic || each.topic === topic);
      if (!hasMoved || probes.get(name)?.scope.ended === false) continue;
      try {
        probes.set(name, await Probe.open(server, name, 'probe', now, scope));
      } catch (error) {
        if (!(error instanceof ServerError)) continue;
        if (error.status === 403) throw new NoOffsets();
        if (error.code === 'rate_limited' && ++refusals > replay.maxRefusals)
          throw new NoRoomForProbe(now, targets);
      }
    }
  }
  for (const probe of probes.values()) probe.scope.end();

  // Rows may still be in the server's queue or on the network. Wait for two polls in which no more rows arrive than the
  // newly fetched records could produce.
  let before: Flow | undefined;
  for (let pollsWithoutBacklog = 0; pollsWithoutBacklog < 2;) {
    const input = progress.sourceRecords(positionsOf(await poller.next(connection), connection.queryId));
    const now = { input, output: received.changes };
    pollsWithoutBacklog =
      before && !received.isPaused && hasNoBacklog(before, now) ? pollsWithoutBacklog + 1 : 0;
    before = now;
  }
}

/** With no rows at all, the server may still be starting the query, so the wait is this many times as long. */
const EMPTY_FACTOR = 5;
/** The wait ends after this many times `settleMs`. A row whose `version` was reset would otherwise look old for ever. */
const MAX_FACTOR = 200;
/**
 * Changes that arrive faster than this are taken for history. The rate rises by as much again every RISE_MS, so
 * that a table which is really that busy loads in the end.
 */
const BACKLOG_PER_SECOND = 2500;
const RISE_MS = 10_000;
const SAMPLE_MS = 200;

/** For a caller that may not see the offsets. This is an estimate: it waits until `settleMs` has passed with no sign of history. */
async function waitWithoutOffsets({ received, settleMs }: Replay, scope: Scope): Promise<void> {
  const start = Date.now();
  const sampleMs = Math.min(SAMPLE_MS, settleMs);
  for (;;) {
    const end =
      received.changes === 0 ? start + EMPTY_FACTOR * settleMs : received.lastOldChangeAt + settleMs;
    if (Date.now() >= Math.min(end, start + MAX_FACTOR * settleMs) && !received.isPaused) return;
    const { changes } = received;
    await scope.sleep(sampleMs);
    const perSecond = ((received.changes - changes) * 1000) / sampleMs;
    if (perSecond >= BACKLOG_PER_SECOND * (1 + (Date.now() - start) / RISE_MS))
      received.lastOldChangeAt = Date.now();
  }
}
