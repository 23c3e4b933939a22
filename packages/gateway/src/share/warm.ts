// Keeps a named query with `warm: true` running, from the gateway's start to its end.
import { follow, messageOf, Scope } from '@ksqlkit/core/internal';
import { GatewayError } from '../base/gateway-error.ts';
import type { NamedQuery } from '../named/named-query.ts';
import { warmRequestOf } from './share-request.ts';
import { sharedFrom, type SharedQueries, type SharingContext } from './shared-queries.ts';
import type { ViewerLeases } from './viewer-leases.ts';

/** The wait before a restart doubles each time, so that a table which does not fit in memory is not replayed on and on. */
const RESTART_MS = { first: 1000, most: 300_000 };
/** While ksqlDB does not answer, trying again costs it nothing. */
const UNREACHABLE_MS = 10_000;

/** Runs until the gateway closes. Never rejects. */
export async function keepWarm(
  named: NamedQuery,
  queries: SharedQueries,
  leases: ViewerLeases,
  context: SharingContext,
) {
  const { lifetime, limits, log } = context;
  for (let waitMs = RESTART_MS.first; !lifetime.ended; waitMs = Math.min(2 * waitMs, RESTART_MS.most)) {
    const scope = new Scope(lifetime);
    const startedAt = Date.now();
    let hasOpened = false;
    try {
      const requester = {
        credentials: null,
        callerKey: undefined,
        reservation: limits.reserve(scope),
        scope,
      };
      const asDefined = warmRequestOf(named);
      const plan = await queries.plan(
        queries.serverFor(asDefined.request, asDefined.body, requester),
        asDefined.request,
        scope,
      );
      const { request, body } = warmRequestOf(named, plan.kind === 'table' ? 'earliest' : 'latest');
      // A warm query starts only if `limits.queries` has room. It never ends an idle query.
      if (!queries.find(request, null) && limits.used('queries') >= limits.sizes.queries)
        throw new GatewayError(429, 'The gateway has no free query for it. Raise limits.queries.');
      const query = await queries.findOrStart(request, body, plan, requester);
      if (!query) throw new GatewayError(400, whyNotShared(plan, Boolean(sharedFrom(plan, request))));
      leases.keepWarm(query);
      await query.opened;
      hasOpened = true;
      await query.tenantLogs(named.rules, true);
      await new Promise<void>((resolve) => query.scope.onEnd(resolve));
      const { reason } = query.scope;
      if (reason instanceof GatewayError) throw reason;
      if (reason instanceof follow.SourceChanged || Date.now() - startedAt > RESTART_MS.most)
        waitMs = RESTART_MS.first;
    } catch (error) {
      if (!hasOpened) waitMs = Math.min(waitMs, UNREACHABLE_MS);
      const status = error instanceof GatewayError ? error.status : 502;
      if (!scope.ended) log.notice(named.name, status, `The query cannot be kept warm. ${messageOf(error)}`);
    }
    scope.end();
    await lifetime.sleep(waitMs).catch(() => undefined);
  }
}

function whyNotShared({ sources }: follow.QueryPlan, isShareable: boolean): string {
  if (sources.includes(undefined)) return 'ksqlDB did not describe its source.';
  return isShareable
    ? 'Its auto.offset.reset rules out sharing.'
    : 'Its answer depends on when it began, so it is never shared.';
}
