import { checkOptionNames, checkPositive, ExpiringCache, type Scope } from '@ksqlkit/core/internal';
import type { GatewayLimits } from '../api.ts';
import { GatewayError } from './gateway-error.ts';

const DEFAULTS: Required<GatewayLimits> = {
  bodyBytes: 2 * 2 ** 20,
  queries: 500,
  queriesPerCaller: 50,
  requests: 2000,
  requestsPerCaller: 200,
  viewers: 20_000,
  sharedBytes: 256 * 2 ** 20,
  sharedBytesPerCaller: Infinity,
  startsPerCaller: Infinity,
};

/** How long requests get to finish when the gateway, or a server that it is attached to, closes. */
export const CLOSE_GRACE_MS = 3000;

/** The bodies of open requests may total this many times `bodyBytes`, or its default if that is larger. */
const BODIES = 32;
const BODIES_PER_CALLER = 8;
/**
 * A part is a SQL token or a JSON value. Each takes far more memory than its text, so their number is limited
 * too.
 */
const BYTES_PER_PART = 16;
const MIN_PARTS = 100_000;

type Whose = 'The gateway' | 'This caller';

const tooMany = (whose: Whose, what: string, option: keyof GatewayLimits) =>
  new GatewayError(
    429,
    `${whose} has too many ${what}. Try again later, or raise the gateway's limits.${option}.`,
  );

/** One limit and its usage, counted either for all callers together or for each caller. */
class Quota {
  /** Called at the limit. It frees one unit that is idle, and returns false if there is none. */
  reclaim: ((callerKey: string | undefined) => boolean) | undefined;
  readonly #used = new Map<string, number>();
  readonly #limit: number;
  readonly #perCaller: boolean;
  readonly #refusal: () => GatewayError;

  constructor(whose: Whose, what: string, option: keyof GatewayLimits, limit: number) {
    this.#limit = limit;
    this.#perCaller = whose === 'This caller';
    this.#refusal = () => tooMany(whose, what, option);
  }

  get total(): number {
    return this.#used.get('') ?? 0;
  }

  /** A negative amount releases. A per-caller quota does not apply to a caller with no key. */
  add(callerKey: string | undefined, amount: number): void {
    const key = this.#perCaller ? callerKey : '';
    if (key === undefined) return;
    let used;
    while ((used = (this.#used.get(key) ?? 0) + amount) > this.#limit)
      if (!this.reclaim?.(callerKey)) throw this.#refusal();
    if (used > 0) this.#used.set(key, used);
    else this.#used.delete(key);
  }
}

function quotasFor(sizes: Required<GatewayLimits>) {
  const all = (what: string, option: keyof GatewayLimits, size = sizes[option]) =>
    new Quota('The gateway', what, option, size);
  const each = (what: string, option: keyof GatewayLimits, size = sizes[option]) =>
    new Quota('This caller', what, option, size);
  const body = Math.max(sizes.bodyBytes, DEFAULTS.bodyBytes);
  return {
    requests: all('requests open', 'requests'),
    requestsPerCaller: each('requests open', 'requestsPerCaller'),
    queries: all('queries open', 'queries'),
    queriesPerCaller: each('queries open', 'queriesPerCaller'),
    viewers: all('viewers', 'viewers'),
    sockets: all('sockets open', 'viewers'),
    socketsPerCaller: each('sockets open', 'requestsPerCaller'),
    bodyBytes: all('large requests', 'bodyBytes', BODIES * body),
    bodyBytesPerCaller: each('large requests', 'bodyBytes', BODIES_PER_CALLER * body),
  };
}

type Quotas = ReturnType<typeof quotasFor>;

export class Limits {
  readonly sizes: Required<GatewayLimits> = { ...DEFAULTS };
  readonly bodyBytes: number;
  /** The most tokens in a request's SQL, and the most values in its JSON. */
  readonly parts: number;
  /** The most requests that may be waiting for `authorize`, and separately the most unauthenticated sockets. */
  readonly maxPending: number;
  readonly #quotas: Quotas;
  /** For each caller, how many push queries it has started since its minute began. */
  readonly #starts = new ExpiringCache();

  constructor(given: GatewayLimits = {}) {
    const names = Object.keys(DEFAULTS) as (keyof GatewayLimits)[];
    checkOptionNames(given, names, 'limits');
    for (const name of names)
      this.sizes[name] = checkPositive(`limits.${name}`, given[name] ?? DEFAULTS[name]);
    this.bodyBytes = this.sizes.bodyBytes;
    this.parts = Math.max(this.bodyBytes / BYTES_PER_PART, MIN_PARTS);
    this.maxPending = Math.max(this.sizes.requests, DEFAULTS.requests);
    this.#quotas = quotasFor(this.sizes);
  }

  reserve(scope: Scope, callerKey?: string): Reservation {
    return new Reservation(this.#quotas, scope, callerKey);
  }

  /** Counts a push query that is about to start on ksqlDB because of one caller, or throws a GatewayError. */
  countStart(callerKey: string | undefined): void {
    const limit = this.sizes.startsPerCaller;
    if (callerKey === undefined || limit === Infinity) return;
    const starts = this.#starts.get<{ count: number }>(callerKey) ?? { count: 0 };
    if (starts.count === 0) this.#starts.set(callerKey, starts, 60_000);
    if (++starts.count > limit)
      throw tooMany('This caller', 'queries started in the last minute', 'startsPerCaller');
  }

  /** Sets the function that ends an idle query when a quota of queries is full. */
  onFull(name: 'queries' | 'queriesPerCaller', reclaim: Quota['reclaim']): void {
    this.#quotas[name].reclaim = reclaim;
  }

  /** How much of a quota for all callers is in use. */
  used(name: keyof Quotas): number {
    return this.#quotas[name].total;
  }
}

/**
 * What one request or socket has taken from the quotas. All of it is released when the scope has ended and
 * every `keepUntil` promise has settled.
 */
export class Reservation {
  readonly #quotas: Quotas;
  readonly #scope: Scope;
  readonly #callerKey: string | undefined;
  readonly #held: Partial<Record<keyof Quotas, number>> = {};
  #references = 1;
  #onRelease: (() => void) | undefined;

  constructor(quotas: Quotas, scope: Scope, callerKey: string | undefined) {
    this.#quotas = quotas;
    this.#scope = scope;
    this.#callerKey = callerKey;
    scope.onEnd(() => this.#dropReference());
  }

  /** Takes one unit from each of these quotas, or throws a GatewayError. */
  take(...names: (keyof Quotas)[]): void {
    for (const name of names) this.#add(name, 1);
  }

  /** Counts memory that the request holds, or throws a GatewayError. */
  takeBytes(bytes: number): void {
    this.#add('bodyBytesPerCaller', bytes);
    this.#add('bodyBytes', bytes);
  }

  release(...names: (keyof Quotas)[]): void {
    for (const name of names) {
      this.#quotas[name].add(this.#callerKey, -(this.#held[name] ?? 0));
      this.#held[name] = 0;
    }
  }

  /** Delays the release until `done` settles, for work that continues on ksqlDB after the caller has left. */
  keepUntil(done: Promise<unknown>): void {
    this.#references++;
    const drop = () => this.#dropReference();
    done.then(drop, drop);
  }

  /** Resolves once everything has been released. Only one caller may wait. */
  whenReleased(): Promise<void> {
    return new Promise((resolve) => (this.#references === 0 ? resolve() : (this.#onRelease = resolve)));
  }

  #add(name: keyof Quotas, amount: number): void {
    this.#scope.throwIfEnded();
    this.#quotas[name].add(this.#callerKey, amount);
    this.#held[name] = (this.#held[name] ?? 0) + amount;
    // Making room ends an idle query, which may be the one that this reservation is for.
    if (this.#references === 0) this.release(name);
    this.#scope.throwIfEnded();
  }

  #dropReference(): void {
    if (--this.#references > 0) return;
    this.release(...(Object.keys(this.#held) as (keyof Quotas)[]));
    this.#onRelease?.();
  }
}
