// Checks the gateway's general options. The policy, the limits and the named queries check their own.
import { UsageError } from '@ksqlkit/core';
import { checkOptionNames, checkPositive, show } from '@ksqlkit/core/internal';
import type { GatewayOptions } from './api.ts';

// prettier-ignore
const OPTIONS: (keyof GatewayOptions)[] = [
  'upstream', 'auth', 'tls', 'fetch', 'timeoutMs', 'origins', 'hosts', 'basePath', 'trustProxy', 'allow', 'queries',
  'authorize', 'limits', 'share', 'heartbeatMs', 'log',
];

/** Shorter than a client's default of 30 s, so that the client gets the gateway's error rather than its own. */
const TIMEOUT_MS = 25_000;

type CheckedOptions = Required<Pick<GatewayOptions, 'basePath' | 'trustProxy' | 'timeoutMs' | 'heartbeatMs'>>;

export function checkOptions(options: GatewayOptions): CheckedOptions {
  checkOptionNames(options, OPTIONS, "the gateway's options");
  // `authorize: null` can result from a failed look-up or a condition. It must not mean "admit everyone".
  const authorize: unknown = options.authorize;
  if (authorize !== undefined && typeof authorize !== 'function')
    throw new UsageError(`authorize must be a function, not ${show(authorize)}.`);
  const log: unknown = options.log;
  if (log && typeof log !== 'function') throw new UsageError(`log must be a function, not ${show(log)}.`);
  const share: unknown = options.share ?? true;
  if (typeof share !== 'boolean') throw new UsageError(`share must be true or false, not ${show(share)}.`);

  const basePath: unknown = options.basePath ?? '';
  if (typeof basePath !== 'string' || !/^(\/[\w.~-]+)*\/?$/.test(basePath))
    throw new UsageError('basePath must be a path such as /db.');
  const { trustProxy = 0 } = options;
  if (!Number.isInteger(trustProxy) || trustProxy < 0)
    throw new UsageError(`trustProxy is the number of proxies in front, such as 1, not ${show(trustProxy)}.`);
  const heartbeatMs = Math.ceil(checkPositive('heartbeatMs', options.heartbeatMs ?? 15_000));
  if (heartbeatMs >= 2 ** 29) throw new UsageError('heartbeatMs must be under six days.');
  const timeoutMs = checkPositive('timeoutMs', options.timeoutMs ?? TIMEOUT_MS);
  return { basePath: basePath.replace(/\/$/, ''), trustProxy, timeoutMs, heartbeatMs };
}
