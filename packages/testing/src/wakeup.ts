/** Lets loops sleep until something they depend on may have changed. */
export class Wakeup {
  #sleepers: (() => void)[] = [];

  wait(): Promise<void> {
    return new Promise((resolve) => this.#sleepers.push(resolve));
  }

  readonly notify = (): void => {
    if (this.#sleepers.length > 0) for (const wake of this.#sleepers.splice(0)) wake();
  };
}

// Taken on import, so that a test's fake timers do not stop the server.
const startTimer = setTimeout;

export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => startTimer(resolve, ms));
}
