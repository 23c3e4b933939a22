import { ConnectionError, excerpt, KsqlError, messageOf } from '../base/errors.ts';
import { Scope } from '../base/scope.ts';
import { ServerError, serverError } from '../replies/server-error.ts';
import { readText } from '../transport/text.ts';
import { inBrowser, type Reply } from '../transport/transport.ts';

/** ksqlDB repeats the statement in its errors, so they can be long. */
const MAX_ERROR_BYTES = 4 * 2 ** 20;

/** The error for a response whose status is not 2xx. Uses up its body. */
export async function statusError(response: Reply, parent: Scope, url = ''): Promise<ServerError> {
  const { status } = response;
  const scope = new Scope(parent);
  // The status is the news. A body that stalls or breaks must not hide it.
  scope.setDeadline(2000, 'The error has no end.');
  let text = '';
  let error;
  try {
    text = await readText(response, scope, MAX_ERROR_BYTES, true);
    error = serverError(JSON.parse(text), status);
  } catch {
    parent.throwIfEnded();
  } finally {
    scope.end();
  }
  const route = status === 404 && /\/(ksql|query|query-stream)$/.exec(url)?.[0];
  const hint = route
    ? `. The client adds the route itself, so unless a proxy needs it, take ${route} off the url.`
    : '';
  // A browser hides a redirect's status.
  const message =
    status < 400
      ? 'The server answered with a redirect, which is never followed. Set url to the final address.'
      : `The server answered ${status}: ${excerpt(text.replace(/\s+/g, ' ').trim(), 200) || 'no details'}${hint}`;
  error ??= new ServerError(message, { status, body: text.slice(0, 2048) });
  // In seconds, or as a date.
  const wait = response.headers.get('retry-after') ?? '';
  error.retryAfterMs = (/^\d+$/.test(wait) ? Number(wait) * 1000 : Date.parse(wait) - Date.now()) || 0;
  return error;
}

/** The error for a `fetch` that rejected. */
export function networkError(cause: unknown, url: string): KsqlError {
  if (cause instanceof KsqlError) return cause;
  // Node's fetch says only "fetch failed", and keeps the reason in its own cause.
  const reason = messageOf((cause instanceof Error && cause.cause) || cause) || messageOf(cause);
  return new ConnectionError(`No answer from ${url} (${reason}). ${likelyCause(reason, url)}`, {
    code: 'connection_failed',
    cause,
  });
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
