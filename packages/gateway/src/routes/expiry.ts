import { startTimer } from '@ksqlkit/core/internal';
import type { Call } from '../base/call.ts';

export const EXPIRED = "This caller's credentials have expired";

/** As a cut, which every client takes as a reason to reconnect. */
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
