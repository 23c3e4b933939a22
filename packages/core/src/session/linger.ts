import { Scope } from '../base/scope.ts';
import type { Reply } from '../transport/transport.ts';

const LINGER_MS = 10_000;

/**
 * Sends a request that is hung up on when `scope` ends, but not before its response has begun. ksqlDB
 * misses an earlier hang-up, and then keeps the push query, or the insert's producer, for good.
 * `onLinger` is given the wait, if it comes to one.
 */
export function lingering(
  scope: Scope,
  send: (line: Scope) => Promise<Reply>,
  onLinger: (wait: Promise<unknown>) => void,
): Promise<Reply> {
  const line = new Scope();
  const sent = send(line);
  let waiting = true;
  const hangUp = () => line.end(scope.reason);
  const settled = (response?: Reply) => {
    waiting = false;
    if (!scope.ended) return;
    void response?.body?.cancel().catch(() => undefined);
    hangUp();
  };
  // The caller is not kept waiting: it sees the scope end at once.
  void Promise.resolve(sent).then(settled, () => settled());
  scope.onEnd(() => {
    if (!waiting) {
      hangUp();
      return;
    }
    line.setDeadline(LINGER_MS, 'The response never began.');
    onLinger(new Promise<void>((resolve) => line.onEnd(resolve)));
  });
  return sent;
}
