/** Lets loops sleep until something they depend on may have changed. */
export class Notifier {
  #sleepers: (() => void)[] = [];

  wait(): Promise<void> {
    return new Promise((resolve) => this.#sleepers.push(resolve));
  }

  readonly notify = (): void => {
    if (this.#sleepers.length > 0) for (const wake of this.#sleepers.splice(0)) wake();
  };
}

// Taken on import, so that a test's fake timers do not stop the server.
const [startTimer, stopTimer] = [setTimeout, clearTimeout];

export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => startTimer(resolve, ms));
}

/** What `work` gives, or undefined if that takes longer than `ms`. */
export function within<T>(ms: number, work: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const timer = startTimer(resolve, ms);
    void work.then(resolve, reject).finally(() => stopTimer(timer));
  });
}
