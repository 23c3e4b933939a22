// The viewers that the page can add. They have threads of their own, so that their work does not slow the gateway's.
import { Worker } from 'node:worker_threads';
import { CROWD, MAX_ADDED } from '../setup.ts';

export class Crowd {
  readonly #workerData: { url: string; prefix: string };
  readonly #workers: Worker[] = [];

  constructor(url: string, prefix: string) {
    this.#workerData = { url, prefix };
  }

  get size(): number {
    return this.#workers.length * CROWD;
  }

  add(): void {
    if (this.size >= MAX_ADDED) return;
    this.#workers.push(new Worker(new URL('viewers.js', import.meta.url), { workerData: this.#workerData }));
  }

  remove(): void {
    for (const worker of this.#workers.splice(0)) void worker.terminate();
  }
}
