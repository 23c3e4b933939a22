import { ConnectionError, excerpt, KsqlError, messageOf } from '../base/errors.ts';
import { Scope } from '../base/scope.ts';
import { ServerError, serverError } from '../replies/server-error.ts';
import { tryParseJson } from '../transport/body.ts';
import { readText } from '../transport/text.ts';
import { inBrowser, type Reply } from '../transport/transport.ts';

/** ksqlDB repeats the statement in its errors, so they can be long. */
const MAX_ERROR_BYTES = 4 * 2 ** 20;

/** Reads the body of an error. Returns '' if the body stalls or breaks, so that the status is still reported. */
export async function errorText(response: Reply, parent: Scope): Promise<string> {
  const scope = new Scope(parent);
  scope.setDeadline(2000, 'The body of the error did not end.');
  try {
    return await readText(response, scope, MAX_ERROR_BYTES, true);
  } catch {
    parent.throwIfEnded();
    return '';
  } finally {
    scope.end();
  }
}

/** Builds the error for a response whose status is not 2xx. This consumes the body. */
export async function statusError(response: Reply, scope: Scope, url = ''): Promise<ServerError> {
  const { status } = response;
  const text = await errorText(response, scope);
  const route = status === 404 && /\/(ksql|query|query-stream)$/.exec(url)?.[0];
  const hint = route
    ? `. The client adds the route itself, so unless a proxy needs it, take ${route} off the url.`
    : '';
  // A browser hides a redirect's status.
  const message =
    status < 400
      ? 'The server answered with a redirect, which is never followed. Set url to the final address.'
      : `The server answered ${status}: ${excerpt(text.replace(/\s+/g, ' ').trim(), 200) || 'no details'}${hint}`;
  const error =
    serverError(tryParseJson(text), status) ??
    new ServerError(message, { status, body: text.slice(0, 2048) });
  // Retry-After is a number of seconds, or a date.
  const wait = response.headers.get('retry-after') ?? '';
  error.retryAfterMs = (/^\d+$/.test(wait) ? Number(wait) * 1000 : Date.parse(wait) - Date.now()) || 0;
  return error;
}

/** Like `statusError`, but also returns a copy of the response whose body can still be read. */
export async function peekError(response: Reply, scope: Scope): Promise<[Reply, ServerError]> {
  const { ok, status, headers } = response;
  const [body = null, copy = null] = response.body?.tee() ?? [];
  return [{ ok, status, headers, body }, await statusError({ ok, status, headers, body: copy }, scope)];
}

/** The error for a `fetch` that rejected. */
export function networkError(cause: unknown, url: string): KsqlError {
  if (cause instanceof KsqlError) return cause;
  // Node's fetch says only "fetch failed", and keeps the reason in its own cause.
  const reason = messageOf((cause instanceof Error && cause.cause) || cause) || messageOf(cause);
  return new ConnectionError(
    `No answer from ${url} (${reason.replace(/\s+/g, ' ').trim()}). ${likelyCause(reason, url)}`,
    {
      code: 'connection_failed',
      cause,
    },
  );
}

function likelyCause(reason: string, url: string): string {
  if (/:[123]?909[2-4](\/|$)/.test(url)) return "That port is usually Kafka's. ksqlDB's is 8088.";
  if (inBrowser())
    return 'If it is up, CORS may be the cause: ksqlDB has it off, so go through `npx ksqlkit gateway --origin …`.';
  if (/wrong.version.number|packet length too long|corrupt message/i.test(reason))
    return 'That port does not speak TLS: try http: in the url.';
  return url.startsWith('http:') && /hang up|ECONNRESET|closed|Parse Error/.test(reason)
    ? "If this lasts, the port may want https:, or be Kafka's and not ksqlDB's."
    : 'Check the url, and that the server is up.';
}
