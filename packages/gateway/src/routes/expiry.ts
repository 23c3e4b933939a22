// Ends a caller's open requests at the `expiresAt` that `authorize` gave.
import { startTimer } from '@ksqlkit/core/internal';
import type { Call } from '../base/call.ts';

export const EXPIRED = "This caller's credentials have expired";

/** Aborts the response rather than sending an error, because clients of every version reconnect after an abort. */
export function abortAtExpiry(call: Call): void {
  const { scope } = call;
  atExpiry(call, () => scope.end());
}

export function atExpiry({ caller: { expiresAt }, scope, logFields }: Call, end: () => void): void {
  if (expiresAt === undefined) return;
  const expire = () => {
    logFields.reason = `${EXPIRED}.`;
    end();
  };
  scope.onEnd(startTimer(expiresAt - Date.now(), expire));
}
