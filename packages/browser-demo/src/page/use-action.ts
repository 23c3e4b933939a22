import { useState } from 'react';

type Outcome = { state: 'idle' | 'pending' | 'done' | 'failed'; error?: unknown };

/** Tracks the state of an action that the user starts, such as a statement or an insert. */
export function useAction() {
  const [outcome, setOutcome] = useState<Outcome>({ state: 'idle' });

  function start(action: () => Promise<unknown>): void {
    if (outcome.state === 'pending') return;
    setOutcome({ state: 'pending' });
    action().then(
      () => setOutcome({ state: 'done' }),
      (error: unknown) => setOutcome({ state: 'failed', error }),
    );
  }
  return { ...outcome, start };
}
