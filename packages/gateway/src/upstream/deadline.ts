import { startTimer, type Scope } from '@ksqlkit/core/internal';
import { GatewayError } from '../base/gateway-error.ts';

/**
 * Ends `scope` with a 504 after `ms`, and returns the function that cancels this. If `isAlive` is given, it is
 * asked first, and the deadline starts again each time that it resolves to true.
 */
export function startDeadline(scope: Scope, ms: number, isAlive?: () => Promise<boolean>): () => void {
  let cancelled = false;
  const expire = async () => {
    const keepsWaiting = await isAlive?.();
    if (cancelled) return;
    if (keepsWaiting) cancelTimer = startTimer(ms, () => void expire());
    else scope.end(timedOut(ms));
  };
  let cancelTimer = startTimer(ms, () => void expire());
  return () => {
    cancelled = true;
    cancelTimer();
  };
}

function timedOut(ms: number): GatewayError {
  const message = `ksqlDB did not answer the gateway within ${ms} ms. If it is only slow, raise the gateway's timeoutMs.`;
  return new GatewayError(504, message);
}
