import { TimeoutError, UsageError } from './errors.ts';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** The error that running work receives when its client or stream is closed on purpose. */
export function closedError(what = 'The client'): UsageError {
  return new UsageError(`${what} was closed.`, { code: 'closed' });
}

export function isClosedError(error: unknown): boolean {
  return error instanceof UsageError && error.code === 'closed';
}

/** Like `setTimeout`, but a delay that is too long for it never fires. Returns a function that cancels it. */
export function startTimer(ms: number, fire: () => void): () => void {
  const timer = ms > LONGEST_TIMER_MS ? undefined : setTimeout(fire, ms);
  return () => clearTimeout(timer);
}

/** Maps each signal that a Scope has created back to that Scope. */
const scopes = /* @__PURE__ */ new WeakMap<AbortSignal, Scope>();
/** The shared reason of all scopes that end normally. A new error for each would cost a stack trace. */
let normalEnd: unknown;

/**
 * The lifetime of one piece of work, like an AbortController with a parent and a deadline. Success, failure,
 * a time-out and the end of its parent all call `end`, so clean-up needs only `onEnd`.
 */
export class Scope {
  ended = false;
  /** Why it ended. */
  reason: unknown;
  readonly #listeners = new Set<() => void>();
  #controller: AbortController | undefined;
  #cancelDeadline: (() => void) | undefined;
  #deadline = Infinity;

  constructor(parent?: AbortSignal | Scope) {
    if (parent) this.onEnd(onAbort(parent, () => this.end(parent.reason)));
  }

  /** Aborts when the scope ends. It is created on demand, because it costs far more than the scope. */
  get signal(): AbortSignal {
    if (!this.#controller) {
      scopes.set((this.#controller = new AbortController()).signal, this);
      if (this.ended) this.#controller.abort(this.reason);
    }
    return this.#controller.signal;
  }

  get remainingMs(): number {
    return this.#deadline - Date.now();
  }

  throwIfEnded(): void {
    if (this.ended) throw this.reason;
  }

  /** Ends the scope with a TimeoutError after `ms`, unless the deadline is cleared or replaced first. */
  setDeadline(ms: number, message: string): void {
    this.clearDeadline();
    if (this.ended) return;
    this.#deadline = Date.now() + ms;
    this.#cancelDeadline = startTimer(ms, () => this.end(new TimeoutError(message)));
  }

  clearDeadline(): void {
    this.#cancelDeadline?.();
    this.#deadline = Infinity;
  }

  /** Runs `cleanUp` when the scope ends, or now if it has. Returns a function that removes it. */
  onEnd(cleanUp: () => void): () => void {
    if (this.ended) cleanUp();
    else this.#listeners.add(cleanUp);
    return () => void this.#listeners.delete(cleanUp);
  }

  /** Settles as `promise` does, or rejects as soon as the scope ends. */
  race<T>(promise: T | PromiseLike<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const stopListening = this.onEnd(() => reject(this.reason));
      Promise.resolve(promise).then(resolve, reject).then(stopListening, stopListening);
    });
  }

  async sleep(ms: number): Promise<void> {
    let cancel: (() => void) | undefined;
    await this.race(new Promise<void>((resolve) => (cancel = startTimer(ms, resolve)))).finally(cancel);
  }

  /** Only the first call has any effect. */
  end(reason: unknown = (normalEnd ??= AbortSignal.abort().reason as unknown)): void {
    if (this.ended) return;
    this.ended = true;
    this.reason = reason;
    this.clearDeadline();
    this.#controller?.abort(reason);
    callAll(this.#listeners);
  }
}

/** Node warns when a signal has more than ten listeners, so we add only one to a caller's signal. */
const shared = /* @__PURE__ */ new WeakMap<AbortSignal, Set<() => void>>();

function onCallerAbort(this: AbortSignal): void {
  callAll(shared.get(this));
}

/** As with a signal's own listeners, an error is reported and the others still run. */
function callAll(listeners: Set<() => void> | undefined): void {
  for (const listener of listeners ?? []) {
    try {
      listener();
    } catch (error) {
      queueMicrotask(() => {
        throw error;
      });
    }
  }
  listeners?.clear();
}

/** Returns a function that removes the listener. */
function onAbort(signal: AbortSignal | Scope, listener: () => void): () => void {
  if (signal instanceof Scope) return signal.onEnd(listener);
  const scope = scopes.get(signal);
  if (scope) return scope.onEnd(listener);
  if (signal.aborted) {
    listener();
    return () => undefined;
  }
  const listeners = shared.get(signal) ?? new Set();
  if (listeners.size === 0) signal.addEventListener('abort', onCallerAbort, { once: true });
  shared.set(signal, listeners.add(listener));
  return () => {
    if (listeners.delete(listener) && listeners.size === 0)
      signal.removeEventListener('abort', onCallerAbort);
  };
}
