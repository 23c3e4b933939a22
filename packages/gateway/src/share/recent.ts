import { startTimer } from '@ksqlkit/core/internal';

/** Lets those who ask the same thing at about the same time share one answer. A failure is not kept. */
export class Recent<T> {
  readonly #entries = new Map<string, { answer: Promise<T>; forget?: () => void }>();

  /** `keepMs` counts from when the answer came. `dropped` hears when one that came is no longer held. */
  get(
    key: string,
    keepMs: (answer: T) => number,
    load: () => Promise<T>,
    dropped?: (answer: T) => void,
  ): Promise<T> {
    const known = this.#entries.get(key);
    if (known) return known.answer;
    const entry: { answer: Promise<T>; forget?: () => void } = { answer: load() };
    this.#entries.set(key, entry);
    entry.answer.then(
      (answer) => {
        entry.forget = () => {
          cancel();
          this.#entries.delete(key);
          dropped?.(answer);
        };
        const cancel = startTimer(keepMs(answer), entry.forget);
      },
      () => this.#entries.delete(key),
    );
    return entry.answer;
  }

  /** Drops the answers that have come. */
  clear(): void {
    for (const { forget } of this.#entries.values()) forget?.();
  }
}
