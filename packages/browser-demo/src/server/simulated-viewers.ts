// The viewers that the page can add. They run in worker threads, so that they do not slow the gateway down.
import { Worker } from 'node:worker_threads';
import { MAX_ADDED_VIEWERS, VIEWERS_PER_STEP } from '../setup.ts';

export class SimulatedViewers {
  readonly #gatewayUrl: string;
  readonly #workers: Worker[] = [];

  constructor(gatewayUrl: string) {
    this.#gatewayUrl = gatewayUrl;
  }

  get size(): number {
    return this.#workers.length * VIEWERS_PER_STEP;
  }

  add(): void {
    if (this.size >= MAX_ADDED_VIEWERS) return;
    this.#workers.push(new Worker(new URL('viewers.js', import.meta.url), { workerData: this.#gatewayUrl }));
  }

  remove(): void {
    for (const worker of this.#workers.splice(0)) void worker.terminate();
  }
}
