// Notices what a running push query never reports: that its source has changed, or that its node is frozen.
import { ConnectionError, TimeoutError } from '../base/errors.ts';
import { Scope } from '../base/scope.ts';
import { classifyError, ServerError } from '../replies/server-error.ts';
import type { TableServer, TextConnection } from '../table/server.ts';
import type { QueryPlan } from './plan.ts';
import { compareSources, describeStatement, SourceChanged, sourceOf } from './sources.ts';

const CHECK_MS = 15_000;
const ANSWER_MS = 5000;

export interface WatchOptions {
  /** Called when a `*` would now give more columns. The query runs on with the old ones if this returns true. */
  readonly onColumnsAdded?: (() => boolean) | undefined;
  /** Given the function that checks at once. It never rejects. */
  readonly onWatch?: ((check: () => Promise<void>) => void) | undefined;
}

/** Checks a query every few seconds, and ends `scope` with the reason to open it again. */
export function watchQuery(
  server: TableServer,
  plan: QueryPlan,
  { node }: TextConnection,
  received: { readonly changes: number },
  { onColumnsAdded, onWatch }: WatchOptions,
  scope: Scope,
): void {
  /** Resolves to the reply or the server's error, or to undefined if the node did not answer. */
  async function attempt(request: (scope: Scope) => Promise<unknown>) {
    const own = new Scope(scope);
    own.setDeadline(ANSWER_MS, 'The node did not answer.');
    try {
      return { reply: await own.race(request(own)) };
    } catch (error) {
      const isSilence = error instanceof ConnectionError || error instanceof TimeoutError;
      return isSilence || classifyError(error).nodeUnavailable ? undefined : { error };
    } finally {
      own.end();
    }
  }

  /** Ends `scope` if a source has changed. Returns whether the node answered. */
  async function describeOnNode(): Promise<boolean> {
    let hasAnswered = false;
    for (const [at, before] of plan.sources.entries()) {
      const name = plan.select?.sources[at]?.name;
      if (!name || !(before ?? plan.describeError)) continue;
      const answer = await attempt((own) => server.ask(describeStatement(name), own, node));
      if (!answer) return false;
      hasAnswered = true;
      const after = sourceOf(answer.reply);
      const isDropped =
        answer.error instanceof ServerError && answer.error.status === 400 && !answer.error.retriable;
      // If the source could not be described at first, it is unknown whether it has changed since.
      const change =
        before && after ? compareSources(before, after) : (after ?? isDropped) ? 'changed' : 'same';
      const selectsAll = plan.select.items.some(({ column }) => column === '*');
      if (change === 'changed' || (change === 'columns added' && selectsAll && !onColumnsAdded?.()))
        scope.end(new SourceChanged());
    }
    return hasAnswered;
  }

  async function check(): Promise<void> {
    const { changes } = received;
    // DESCRIBE has to ask Kafka, so it can be slow on a node that is alive.
    if ((await describeOnNode()) || (await attempt((own) => server.ping(node, own)))) return;
    if (scope.ended || received.changes > changes) return;
    server.avoid(node);
    scope.end(new ConnectionError('The node that runs the query has stopped answering.'));
  }

  onWatch?.(check);
  void (async () => {
    for (;;) await scope.sleep(CHECK_MS).then(check);
  })().catch(() => undefined);
}
