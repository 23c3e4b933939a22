import type { Scope } from '../base/scope.ts';
import { RECONNECT, Reconnects } from '../query/reconnects.ts';
import { resolveBackoff, type RetryOptions } from '../session/retry.ts';
import type { KsqlReadClient } from './read-client.ts';

/**
 * Repeats a first `open` while it fails for a reason that may pass. `streamQuery` rejects instead, but a component
 * that is mounted during an outage has no caller to try again.
 */
export async function openWithRetries<T>(
  { session }: KsqlReadClient,
  open: () => Promise<T>,
  reconnect: boolean | RetryOptions,
  scope: Scope,
  onError: (error: unknown) => void,
): Promise<T> {
  const reconnects = new Reconnects(resolveBackoff('reconnect', reconnect, RECONNECT), (error) =>
    session.isTransient(error),
  );
  for (;;) {
    try {
      return await open();
    } catch (error) {
      const waiting = session.scope(scope);
      await reconnects.wait(error, waiting, () => onError(error)).finally(() => waiting.end());
    }
  }
}
