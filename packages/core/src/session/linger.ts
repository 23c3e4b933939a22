import { Scope } from '../base/scope.ts';

const LINGER_MS = 10_000;

/**
 * Sends a request that is hung up on when `scope` ends, but not before its response has begun. ksqlDB
 * misses an earlier hang-up on a push query, which then runs, and counts towards its limit, for good.
 */
export function lingering(scope: Scope, send: (signal: AbortSignal) => Promise<Response>): Promise<Response> {
  const line = new Scope();
  const sent = send(line.signal);
  let waiting = true;
  const hangUp = () => line.end(scope.signal.reason);
  const settled = (response?: Response) => {
    waiting = false;
    if (!scope.signal.aborted) return;
    void response?.body?.cancel().catch(() => undefined);
    hangUp();
  };
  // The caller is not kept waiting: it sees the scope end at once.
  void Promise.resolve(sent).then(settled, () => settled());
  scope.onEnd(() => (waiting ? line.setDeadline(LINGER_MS, 'The query never started.') : hangUp()));
  return sent;
}
