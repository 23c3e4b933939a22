import type { Scope } from './scope.ts';

interface Job {
  readonly steps: Iterator<unknown>;
  readonly scope: Scope;
  readonly resolve: () => void;
  readonly reject: (error: unknown) => void;
}

/** Runs long computations in short slices, so that the event loop is never held for long. */
export class BackgroundWork {
  readonly #sliceMs: number;
  /** Owners take turns, and each one's jobs run in order. */
  readonly #jobs = new Map<unknown, Job[]>();
  #isScheduled = false;

  constructor(sliceMs: number) {
    this.#sliceMs = sliceMs;
  }

  /** Runs `steps` to its end, unless `scope` ends first. Each step must be short. */
  run(steps: Iterator<unknown>, scope: Scope, owner?: unknown): Promise<void> {
    return scope.race(
      new Promise<void>((resolve, reject) => {
        const jobs = this.#jobs.get(owner) ?? [];
        jobs.push({ steps, scope, resolve, reject });
        this.#jobs.set(owner, jobs);
        this.#schedule();
      }),
    );
  }

  #schedule(): void {
    if (this.#isScheduled || this.#jobs.size === 0) return;
    this.#isScheduled = true;
    // A timer waits a millisecond or more, and `setImmediate` only for the I/O that is ready.
    const { setImmediate = setTimeout } = globalThis as { setImmediate?: (run: () => void) => unknown };
    setImmediate(() => {
      this.#isScheduled = false;
      this.#runSlice(performance.now() + this.#sliceMs);
      this.#schedule();
    });
  }

  #runSlice(until: number): void {
    for (const [owner, jobs] of this.#jobs) {
      if (!jobs[0] || runJob(jobs[0], until)) jobs.shift();
      this.#jobs.delete(owner);
      if (jobs.length > 0) this.#jobs.set(owner, jobs);
      if (performance.now() >= until) return;
    }
  }
}

/** Returns true if the job is over. */
function runJob({ steps, scope, resolve, reject }: Job, until: number): boolean {
  try {
    while (!scope.ended && !steps.next().done) if (performance.now() >= until) return false;
    resolve();
  } catch (error) {
    reject(error);
  }
  return true;
}
