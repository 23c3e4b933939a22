// The one rule for whether and when a push query that was lost is opened again. Streams, live tables and the gateway all use it.
import { KsqlError, ProtocolError } from '../base/errors.ts';
import { Scope } from '../base/scope.ts';
import { classifyError, ServerError } from '../replies/server-error.ts';
import { delayMs, type Backoff } from '../session/retry.ts';
import type { Column } from './frames.ts';

export const RECONNECT: Backoff = { maxRetries: Infinity, initialDelayMs: 200, maxDelayMs: 10_000 };

/** An error that may be a mistake in the query is retried this many times in a row, and then reported. */
const MAX_AMBIGUOUS_ERRORS = 3;
/** How long a source that has been dropped is waited for. A migration may be about to create it again. */
const MISSING_SOURCE_MS = 120_000;

export class Reconnects {
  /** Whether the query outlasts a migration of its source. */
  followsSource = false;
  readonly #backoff: Backoff;
  readonly #isTransient: (error: unknown) => boolean;
  #retries = 0;
  #ambiguousErrors = 0;
  #hasOpened = false;
  /** Undefined while the query is not open. */
  #openedAt: number | undefined;
  #missingSince: number | undefined;

  constructor(backoff: Backoff, isTransient: (error: unknown) => boolean) {
    this.#backoff = backoff;
    this.#isTransient = isTransient;
  }

  get isAllowed(): boolean {
    return this.#backoff.maxRetries > 0;
  }

  noteOpened(): void {
    this.#hasOpened = true;
    this.#openedAt ??= Date.now();
    this.#missingSince = undefined;
  }

  /** Resets the waits. Opening alone does not, or a connection that dies at once would be retried in a tight loop. */
  noteProgress(): void {
    this.#retries = this.#ambiguousErrors = 0;
  }

  /** Waits for the next attempt, after calling `onWait`. Throws if there is to be none. */
  async wait(error: unknown, parent: Scope, onWait: () => void): Promise<void> {
    const openedAt = this.#openedAt;
    this.#openedAt = undefined;
    if (openedAt !== undefined && Date.now() - openedAt >= this.#backoff.maxDelayMs) this.noteProgress();
    if (
      parent.ended ||
      !this.#mayPass(error, openedAt !== undefined) ||
      this.#retries >= this.#backoff.maxRetries
    )
      throw error;
    onWait();
    const scope = new Scope(parent);
    // A device that comes back online tries at once. Its network may need a moment more, so the waits restart too.
    const onOnline = () => {
      this.noteProgress();
      scope.end();
    };
    (globalThis as Partial<EventTarget>).addEventListener?.('online', onOnline, { signal: scope.signal });
    await scope.sleep(delayMs(this.#backoff, this.#retries++, error)).catch(() => parent.throwIfEnded());
    scope.end();
  }

  #mayPass(error: unknown, wasOpen: boolean): boolean {
    const isReopening = this.#hasOpened && !wasOpen;
    // While reopening, any other error is from the caller's `auth`, whose token service may be out of reach too.
    if (!(error instanceof KsqlError)) return isReopening;
    if (error.retriable) return true;
    if (isReopening && this.followsSource && classifyError(error).kind === 'unknown name') {
      if (/cannot be resolved/.test(error.message)) throw schemaChanged(error.message, error);
      return Date.now() - (this.#missingSince ??= Date.now()) < MISSING_SOURCE_MS;
    }
    // After the header, a line that cannot be read is final, because reopening would skip it.
    if (!this.#isTransient(error) || (wasOpen && !(error instanceof ServerError))) return false;
    return isReopening || ++this.#ambiguousErrors <= MAX_AMBIGUOUS_ERRORS;
  }
}

/** Throws unless every column that a reader has had is still there, with its type. */
export function checkColumnsKept(before: readonly Column[], after: readonly Column[]): void {
  if (before.every(({ name, type }) => after.some((each) => each.name === name && each.type === type)))
    return;
  throw schemaChanged(`They are now ${after.map(({ name, type }) => `${name} ${type}`).join(', ')}.`);
}

function schemaChanged(details: string, cause?: unknown): ProtocolError {
  const message = `The query's columns have changed, so it has to be started again. ${details}`;
  return new ProtocolError(message, { code: 'schema_changed', cause });
}
