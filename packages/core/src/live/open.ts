import { KsqlError } from '../base/errors.ts';
import type { Scope } from '../base/scope.ts';
import type { KsqlReadClient } from '../client/read-client.ts';
import { MAX_QUERY_FAILURES, waitBeforeReconnect, RECONNECT } from '../query/reconnect.ts';
import { resolveBackoff, type RetryOptions } from '../session/retry.ts';

/**
 * Repeats a first `open` while it fails for a reason that may pass. `streamQuery` rejects instead,
 * but a view that is mounted during an outage has no caller to try again.
 */
export async function openPatiently<T>(
  client: KsqlReadClient,
  open: () => Promise<T>,
  reconnect: boolean | RetryOptions,
  scope: Scope,
  onError: (error: KsqlError) => void,
): Promise<T> {
  const backoff = resolveBackoff('reconnect', reconnect, RECONNECT);
  for (let retry = 0, ambiguousFailures = 0; ; retry++) {
    try {
      return await open();
    } catch (error) {
      scope.signal.throwIfAborted();
      if (!(error instanceof KsqlError && client.session.isTransient(error)) || retry >= backoff.maxRetries)
        throw error;
      // What may be a mistake, such as a bad property, is believed in the end: this query has never worked.
      if (!error.retriable && ++ambiguousFailures > MAX_QUERY_FAILURES) throw error;
      onError(error);
      const wait = client.session.scope(scope);
      await waitBeforeReconnect(backoff, retry, error, wait).finally(() => wait.end());
    }
  }
}
