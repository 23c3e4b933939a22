import { checkPositive, type Scope } from '@ksqlkit/core/internal';
import type { GatewayLimits } from './api.ts';
import { checkKeys } from './checks.ts';
import { Refusal } from './refusal.ts';

const DEFAULTS: Required<GatewayLimits> = {
  bodyBytes: 2 * 2 ** 20,
  queries: 500,
  queriesPerCaller: 50,
  requests: 2000,
  requestsPerCaller: 200,
};

/** How long requests get to finish when the gateway, or a server that it is attached to, closes. */
export const CLOSE_GRACE_MS = 3000;

/** The bodies of open requests may add up to this many of the largest, or of the default if that is more. */
const BODIES = 32;
const BODIES_PER_CALLER = 8;

/** An allowance for each key. What a scope takes comes back when it ends. */
class Quota {
  readonly #used = new Map<string, number>();
  readonly #held = new Map<Scope, number>();
  readonly #limit: number;
  readonly #message: string;

  constructor(limit: number, what: string, option: string) {
    this.#limit = limit;
    this.#message = `${what}. Try again later, or raise the gateway's limits.${option}.`;
  }

  /** A scope always takes under the same key. With none, there is nothing to count by. */
  take(key: string | undefined, scope: Scope, amount = 1): void {
    scope.signal.throwIfAborted();
    if (key === undefined) return;
    const used = (this.#used.get(key) ?? 0) + amount;
    if (used > this.#limit) throw new Refusal(429, this.#message);
    this.#used.set(key, used);
    const held = this.#held.get(scope);
    this.#held.set(scope, (held ?? 0) + amount);
    if (held !== undefined) return;
    scope.onEnd(() => {
      const left = (this.#used.get(key) ?? 0) - (this.#held.get(scope) ?? 0);
      this.#held.delete(scope);
      if (left > 0) this.#used.set(key, left);
      else this.#used.delete(key);
    });
  }
}

/** Each method throws a Refusal, or holds its share until the scope ends. */
export class Limits {
  readonly bodyBytes: number;
  readonly #quotas: Record<keyof GatewayLimits | 'bodyBytesPerCaller', Quota>;

  constructor(given: GatewayLimits = {}) {
    checkKeys('limits', given, Object.keys(DEFAULTS));
    const limit = (name: keyof GatewayLimits) =>
      checkPositive(`limits.${name}`, given[name] ?? DEFAULTS[name]);
    const quota = (name: keyof GatewayLimits, what: string, size = limit(name)) =>
      new Quota(size, what, name);
    this.bodyBytes = limit('bodyBytes');
    const body = Math.max(this.bodyBytes, DEFAULTS.bodyBytes);
    this.#quotas = {
      requests: quota('requests', 'The gateway has too many requests open'),
      requestsPerCaller: quota('requestsPerCaller', 'This caller has too many requests open'),
      queries: quota('queries', 'The gateway has too many queries open'),
      queriesPerCaller: quota('queriesPerCaller', 'This caller has too many queries open'),
      bodyBytes: quota('bodyBytes', 'The gateway holds too many large requests', BODIES * body),
      bodyBytesPerCaller: quota(
        'bodyBytes',
        'This caller has too many large requests',
        BODIES_PER_CALLER * body,
      ),
    };
  }

  /** Comes before it is known who is calling. */
  takeRequest(scope: Scope): void {
    this.#quotas.requests.take('', scope);
  }

  takeCallerRequest(caller: string | undefined, scope: Scope): void {
    this.#quotas.requestsPerCaller.take(caller, scope);
  }

  takeQuery(caller: string | undefined, scope: Scope): void {
    this.#quotas.queriesPerCaller.take(caller, scope);
    this.#quotas.queries.take('', scope);
  }

  takeBytes(caller: string | undefined, scope: Scope, bytes: number): void {
    this.#quotas.bodyBytesPerCaller.take(caller, scope, bytes);
    this.#quotas.bodyBytes.take('', scope, bytes);
  }
}
