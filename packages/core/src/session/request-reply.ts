// Calls that read a whole reply are sent by ky. Streams are not: docs/architecture.md explains why.
import ky from 'ky';
import { readText } from '../transport/text.ts';
import type { Reply } from '../transport/transport.ts';
import { errorText, statusError } from './failures.ts';
import type { Node } from './nodes.ts';
import type { CallOptions } from './options.ts';
import { methodOf, type HttpRequest } from './request.ts';
import type { Session } from './session.ts';

export interface TextRequest extends Omit<HttpRequest, 'body'> {
  /** A function returns a new body for each attempt. */
  body?: string | (() => string);
}

/**
 * Sends a request and reads its whole reply. ky runs the attempts and turns an error status into a failure.
 * The session's `retryPolicy` decides whether to retry, and after how long.
 */
export function requestReply(
  session: Session,
  { body, ...given }: TextRequest,
  options: CallOptions,
): Promise<{ status: number; text: string; node: Node }> {
  return session.call(options, async (scope) => {
    const currentBody = () => (typeof body === 'function' ? body() : body);
    const request = { ...given, body: currentBody() };
    const retryDelay = session.retryPolicy(request);
    const method = methodOf(request);
    let node = session.router.nodes.current;
    let delay: number | undefined;

    const response = await ky(node.url + request.path, {
      method,
      body: request.body,
      signal: scope.signal,
      // ky's time-out would restart at each attempt. The scope has one for the whole call.
      timeout: false,
      throwHttpErrors: !request.anyStatus,
      async fetch(input) {
        const sent = { ...request, body: request.body && (await (input as Request).text()), anyStatus: true };
        return session.router.send(sent, scope, (reply, attempt, from) => {
          node = from;
          return toResponse(
            reply,
            reply.ok || request.anyStatus
              ? readText(reply, attempt, session.limits.lineBytes)
              : errorText(reply, attempt),
          );
        });
      },
      hooks: {
        beforeError: [
          async ({ response }) => {
            throw await statusError(response, scope, node.url);
          },
        ],
        beforeRetry: [({ request: previous }) => new Request(previous, { body: currentBody() })],
      },
      retry: {
        limit: Infinity,
        methods: [method],
        shouldRetry: ({ error }) =>
          !scope.ended && (delay = retryDelay(error, scope.remainingMs)) !== undefined,
        delay: () => delay ?? 0,
      },
    }).catch((error: unknown) => {
      scope.throwIfEnded();
      throw error;
    });
    return { status: response.status, text: await response.text(), node };
  });
}

/** Makes the `Response` for ky. The body is read first, so that a reply that breaks off is retried too. */
export async function toResponse({ ok, status, headers }: Reply, text: Promise<string>): Promise<Response> {
  // The constructor refuses some statuses, such as 0 for a redirect in a browser, or 304 with a body.
  return Object.defineProperties(new Response(await text), {
    ok: { value: ok },
    status: { value: status },
    headers: { value: headers },
  });
}
