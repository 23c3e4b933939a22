import { ConnectionError, messageOf, TimeoutError } from './errors.ts';
import type { Scope } from './scope.ts';

/** Code that not every page needs. A bundler puts it in a file of its own, which is fetched on first use. */
export class OnDemand<T> {
  /** Set once the code is here. */
  module: T | undefined;
  readonly #job: string;
  readonly #import: () => Promise<T>;

  /** `job` completes the phrase "The part of ksqlkit that". */
  constructor(job: string, importModule: () => Promise<T>) {
    this.#job = job;
    this.#import = importModule;
  }

  /** After a failure, the next call tries again. Firefox remembers a failed `import()` until the page is reloaded. */
  async load(scope: Scope): Promise<T> {
    try {
      return (this.module ??= await scope.race(this.#import()));
    } catch (cause) {
      const failure = `The part of ksqlkit that ${this.#job} could not be fetched`;
      if (cause instanceof TimeoutError) throw new TimeoutError(`${failure} in time.`);
      scope.throwIfEnded();
      throw new ConnectionError(`${failure} (${messageOf(cause)}). If this lasts, reload the page.`, {
        code: 'connection_failed',
        cause,
      });
    }
  }
}
