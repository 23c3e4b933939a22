/** A condition variable: `wait` resolves at the next `notify`. */
export class Notifier {
  #waiters: (() => void)[] = [];

  wait(): Promise<void> {
    return new Promise((resolve) => this.#waiters.push(resolve));
  }

  readonly notify = (): void => {
    if (this.#waiters.length > 0) for (const resolve of this.#waiters.splice(0)) resolve();
  };
}

// Captured on import, so that a test's fake timers do not stop the server.
const [startTimer, stopTimer] = [setTimeout, clearTimeout];

export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => startTimer(resolve, ms));
}

/** Resolves as `work` does, or with undefined after `ms`. */
export function within<T>(ms: number, work: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const timer = startTimer(resolve, ms);
    void work.then(resolve, reject).finally(() => stopTimer(timer));
  });
}
