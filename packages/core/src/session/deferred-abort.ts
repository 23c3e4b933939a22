import { Scope } from '../base/scope.ts';
import type { Reply } from '../transport/transport.ts';
import type { Nodes } from './nodes.ts';

/** A frozen node runs the request when it wakes, which can be minutes later. A client that is closing cannot wait so long. */
const MAX_DEFERRAL_MS = { open: 300_000, closed: 10_000 };

/**
 * Sends a request that is aborted when `scope` ends, but not before its response has begun. ksqlDB does not
 * notice an earlier disconnect, and then keeps the push query, or the insert's producer, for ever.
 */
export function sendWithDeferredAbort(
  scope: Scope,
  send: (request: Scope) => Promise<Reply>,
  nodes: Nodes,
): Promise<Reply> {
  const request = new Scope();
  const sent = send(request);
  let waiting = true;
  const abort = () => request.end(scope.reason);
  const settled = (response?: Reply) => {
    waiting = false;
    if (!scope.ended) return;
    void response?.body?.cancel().catch(() => undefined);
    abort();
  };
  // The caller does not wait for this. Its call rejects as soon as the scope ends.
  void Promise.resolve(sent).then(settled, () => settled());
  scope.onEnd(() => {
    if (!waiting) {
      abort();
      return;
    }
    request.setDeadline(MAX_DEFERRAL_MS.open, 'The response never began.');
    request.onEnd(
      nodes.closed.onEnd(() => request.setDeadline(MAX_DEFERRAL_MS.closed, 'The response never began.')),
    );
    nodes.keepOpenUntil(new Promise<void>((resolve) => request.onEnd(resolve)));
  });
  return sent;
}
