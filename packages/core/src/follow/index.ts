// The follower: all that it takes to keep a table's rows right, straight from ksqlDB. A client loads it on demand, and
// only if no gateway does the work.
import { UsageError } from '../base/errors.ts';
import type { Scope } from '../base/scope.ts';
import type { TableListener } from '../table/changes.ts';
import type { ReadOptions } from '../table/read.ts';
import type { TableServer, TextConnection } from '../table/server.ts';
import type { FollowOptions } from './options.ts';
import { checkSources, type QueryPlan } from './plan.ts';
import { replay } from './replay.ts';
import { planScan } from './scan-plan.ts';
import { scanAndTail } from './scan.ts';

export { columnNamer } from './column-names.ts';
export { serverProperty } from './listing.ts';
export type { FollowOptions } from './options.ts';
export { checkSources, planQuery, type QueryPlan } from './plan.ts';
export { planScan } from './scan-plan.ts';
export { readSelect } from './select.ts';
export { askIfAllowed, describeStatement, SourceChanged, sourceOf } from './sources.ts';
export { watchQuery } from './watch.ts';

/**
 * Loads a table and follows its changes, until the connection is lost. It then rejects, and the caller may plan
 * and follow again. `opened` is the table's query, if the caller has already started it.
 */
export async function followTable(
  server: TableServer,
  plan: QueryPlan,
  options: FollowOptions & ReadOptions,
  listener: TableListener,
  scope: Scope,
  opened?: TextConnection,
): Promise<void> {
  // The server's own error says best what is wrong with a source that it did not describe.
  const isUnknown = plan.sources.includes(undefined) && (!plan.key || options.load === 'scan');
  if (isUnknown && plan.describeError) throw plan.describeError;
  if (isUnknown && !opened) {
    await server.query({ role: 'other' }, scope);
    // The source may have been created since it was asked about.
    await checkSources(server, plan, scope);
  }
  if (options.load === 'scan') {
    const scan = planScan(plan);
    if (!('reason' in scan)) return scanAndTail(server, plan, scan, options, listener, scope);
    throw new UsageError(
      `load: 'scan' cannot be used for this query, because ${scan.reason}. Leave load out to replay it.`,
    );
  }
  if (plan.key) return replay(server, { ...plan, key: plan.key }, options, listener, scope, opened);
  throw new UsageError(
    "Name the columns that identify a row, as in {key: 'ID'}. They are found only for SQL that aggregates, or reads tables with no RIGHT or FULL JOIN.",
  );
}
