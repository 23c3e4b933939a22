// Request-and-reply calls, which ky drives. Streams cannot go through it: docs/architecture.md says why.
import ky, { TimeoutError as KyTimeoutError } from 'ky';
import { TimeoutError } from '../base/errors.ts';
import type { Scope } from '../base/scope.ts';
import { readText } from '../transport/text.ts';
import type { Node } from './nodes.ts';
import type { CallOptions } from './options.ts';
import { methodOf, type HttpRequest } from './request.ts';
import type { RetryDelay } from './retry.ts';
import type { Session } from './session.ts';

export interface TextReply {
  readonly status: number;
  readonly text: string;
}

const LONGEST_KY_TIMEOUT_MS = 2 ** 31 - 1;

/** A request and its whole reply, under the session's time-out and retries. A function gives the request anew for each attempt. */
export async function requestReply(
  session: Session,
  given: HttpRequest | (() => HttpRequest),
  options: CallOptions,
): Promise<TextReply & { node: Node }> {
  const request = typeof given === 'function' ? given : () => given;
  const timeout = session.timeout(options);
  const scope = session.scope(options.signal);
  const first = request();
  return viaKy(session.url + first.path, methodOf(first), scope, timeout, {
    attempt: () =>
      session.router.send(request(), scope, async (response, attempt, node) => ({
        status: response.status,
        text: await readText(response, attempt, session.limits.lineBytes),
        node,
      })),
    retryDelay: session.retryPolicy(first),
  });
}

/**
 * Has ky time and retry `attempt`, and then ends `scope`. The attempt stands in for ky's `fetch` and reads
 * the whole body, because ky times only the wait for a response. It hangs up by `scope`, because Node can
 * lose an abort that goes through ky's `Request`.
 */
export async function viaKy<T>(
  url: string,
  method: string,
  scope: Scope,
  [timeoutMs, lateMessage]: [ms: number, message: string],
  work: {
    attempt(): Promise<T>;
    retryDelay?: RetryDelay;
  },
): Promise<T> {
  const deadline = Date.now() + timeoutMs;
  let result: T | undefined;
  let delay: number | undefined;
  try {
    await ky(url, {
      method,
      signal: scope.signal,
      timeout: timeoutMs <= LONGEST_KY_TIMEOUT_MS && timeoutMs,
      retry: {
        limit: Infinity,
        methods: [method],
        shouldRetry({ error }) {
          delay = scope.ended ? undefined : work.retryDelay?.(error, deadline - Date.now());
          return delay !== undefined;
        },
        delay: () => delay ?? 0,
      },
      // ky's time-out starts again with each retry, and ours is for the whole call.
      hooks: { beforeRetry: [() => scope.setDeadline(deadline - Date.now(), lateMessage)] },
      async fetch() {
        result = await work.attempt();
        return new Response();
      },
    });
    return result as T;
  } catch (error) {
    scope.end(error instanceof KyTimeoutError ? new TimeoutError(lateMessage) : error);
    throw scope.reason;
  } finally {
    scope.end();
  }
}
