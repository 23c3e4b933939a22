import { TimeoutError, UsageError } from './errors.ts';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** The reason given to whatever is still running when its owner is closed on purpose. */
export function closedError(what = 'The client'): UsageError {
  return new UsageError(`${what} was closed.`, { code: 'closed' });
}

export function isClosedError(error: unknown): boolean {
  return error instanceof UsageError && error.code === 'closed';
}

/** `setTimeout`, except that a delay too long for it never fires. Gives the function that cancels it. */
export function startTimer(ms: number, fire: () => void): () => void {
  const timer = ms > LONGEST_TIMER_MS ? undefined : setTimeout(fire, ms);
  return () => clearTimeout(timer);
}

/**
 * The lifetime of one piece of work. Finishing, failing, a time-out and the parent's abort all end
 * it the same way, by aborting `signal`, so all clean-up hangs on that one event.
 */
export class Scope {
  readonly #controller = new AbortController();
  readonly signal = this.#controller.signal;
  #cancelDeadline: (() => void) | undefined;
  #deadline = Infinity;

  constructor(parent?: AbortSignal) {
    if (parent) this.onEnd(onAbort(parent, () => this.end(parent.reason)));
  }

  get remainingMs(): number {
    return this.#deadline - Date.now();
  }

  /** Ends the scope with a TimeoutError unless cleared or set again in time. */
  setDeadline(ms: number, message: string): void {
    this.clearDeadline();
    if (this.signal.aborted) return;
    this.#deadline = Date.now() + ms;
    this.#cancelDeadline = startTimer(ms, () => this.end(new TimeoutError(message)));
  }

  clearDeadline(): void {
    this.#cancelDeadline?.();
    this.#deadline = Infinity;
  }

  /** Runs `cleanUp` when the scope ends, or now if it has. */
  onEnd(cleanUp: () => void): void {
    onAbort(this.signal, cleanUp);
  }

  /** Settles as `promise` does, or rejects as soon as the scope ends. */
  race<T>(promise: T | PromiseLike<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const stopListening = onAbort(this.signal, () => reject(this.signal.reason));
      Promise.resolve(promise).then(resolve, reject).then(stopListening, stopListening);
    });
  }

  async sleep(ms: number): Promise<void> {
    let cancel: (() => void) | undefined;
    await this.race(new Promise<void>((resolve) => (cancel = startTimer(ms, resolve)))).finally(cancel);
  }

  /** Safe to call twice: the first reason stands. */
  end(reason?: unknown): void {
    this.clearDeadline();
    this.#controller.abort(reason);
  }
}

/** Node prints a warning at a signal's eleventh listener, so all of ours share one. */
const shared = /* @__PURE__ */ new WeakMap<AbortSignal, Set<() => void>>();

function callListeners(this: AbortSignal): void {
  const listeners = shared.get(this) ?? [];
  shared.delete(this);
  for (const listener of listeners) {
    try {
      listener();
    } catch (error) {
      // As with listeners of their own, the error is reported and the others still run.
      queueMicrotask(() => {
        throw error;
      });
    }
  }
}

/** Gives the function that stops listening. */
export function onAbort(signal: AbortSignal, listener: () => void): () => void {
  if (signal.aborted) {
    listener();
    return () => undefined;
  }
  const listeners = shared.get(signal) ?? new Set();
  if (listeners.size === 0) signal.addEventListener('abort', callListeners, { once: true });
  shared.set(signal, listeners.add(listener));
  return () => {
    if (listeners.delete(listener) && listeners.size === 0)
      signal.removeEventListener('abort', callListeners);
  };
}
