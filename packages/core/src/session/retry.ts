import { checkPositive } from '../base/checks.ts';
import { UsageError } from '../base/errors.ts';
import { ServerError } from '../replies/server-error.ts';

export interface RetryOptions {
  /** Attempts after the first. Default 3. */
  maxRetries?: number;
  /** The first wait in milliseconds, doubled for each retry and jittered down by up to half. Default 200. */
  initialDelayMs?: number;
  /** The longest wait in milliseconds, unless `Retry-After` asks for more. Default 5,000. */
  maxDelayMs?: number;
}

export type Backoff = Required<RetryOptions>;

/** How long to wait after a failure, or undefined for no retry. */
export type RetryDelay = (error: unknown, remainingMs: number) => number | undefined;

const DEFAULTS: Backoff = { maxRetries: 3, initialDelayMs: 200, maxDelayMs: 5000 };

export function resolveBackoff(name: string, given: boolean | RetryOptions, defaults = DEFAULTS): Backoff {
  const options = typeof given === 'object' ? given : given ? {} : { maxRetries: 0 };
  const maxRetries = options.maxRetries ?? defaults.maxRetries;
  if (!(maxRetries >= 0)) throw new UsageError(`${name}.maxRetries must be 0 or more.`);
  return {
    maxRetries,
    initialDelayMs: checkPositive(
      `${name}.initialDelayMs`,
      options.initialDelayMs ?? defaults.initialDelayMs,
    ),
    maxDelayMs: checkPositive(`${name}.maxDelayMs`, options.maxDelayMs ?? defaults.maxDelayMs),
  };
}

/** The wait before a retry, where the first `retry` is 0. It is at least what `Retry-After` asked for. */
export function delayMs({ initialDelayMs, maxDelayMs }: Backoff, retry: number, error: unknown): number {
  const backoffMs = Math.min(initialDelayMs * 2 ** retry, maxDelayMs) * (1 - Math.random() / 2);
  return Math.max(backoffMs, error instanceof ServerError ? error.retryAfterMs : 0);
}
