// A connection over a network that has gone away does not fail. It goes silent, which takes long to notice.
import { ConnectionError } from '../base/errors.ts';
import { Scope } from '../base/scope.ts';
import { inBrowser, type EndWhenOffline, type Send } from './transport.ts';

/** A gateway answers this path itself. ksqlDB also answers it without credentials, so a browser logs no error. */
export const PROBE_PATH = '/healthcheck?tunnel';

const PROBE_MS = 3000;

/**
 * Returns a function that ends a connection's scope if the browser goes offline. A server on the same machine
 * can still be reached then, so it is probed first.
 */
export function offlineWatcher(url: string, http: Send): EndWhenOffline {
  let probing: Promise<unknown> | undefined;
  const probe = () => {
    const scope = new Scope();
    scope.setDeadline(PROBE_MS, `${url} did not answer.`);
    return scope.race(http(url + PROBE_PATH, { method: 'GET', headers: {}, scope })).finally(() => {
      scope.end();
      probing = undefined;
    });
  };
  return (scope) => {
    const end = (cause: unknown) =>
      scope.end(new ConnectionError(`The browser is offline, and cannot reach ${url}.`, { cause }));
    if (!inBrowser()) return;
    (globalThis as Partial<EventTarget>).addEventListener?.(
      'offline',
      () => void (probing ??= probe()).catch(end),
      {
        signal: scope.signal,
      },
    );
  };
}
