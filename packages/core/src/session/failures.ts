import { ConnectionError, excerpt, KsqlError, messageOf } from '../base/errors.ts';
import { Scope } from '../base/scope.ts';
import { serverError, ServerError } from '../replies/server-error.ts';
import { chunksOf, readText } from '../transport/body.ts';
import { inBrowser } from '../transport/transport.ts';

/** ksqlDB repeats the statement in its errors, so they can be long. */
const MAX_ERROR_BYTES = 4 * 2 ** 20;

/** The error for a response whose status is not 2xx. Uses up its body. */
export async function statusError(response: Response, parent: Scope): Promise<ServerError> {
  const { status } = response;
  const scope = new Scope(parent.signal);
  // The status is the news. A body that stalls or breaks must not hide it.
  scope.setDeadline(2000, 'The error has no end.');
  let text = '';
  try {
    text = await readText(chunksOf(response, scope), MAX_ERROR_BYTES, true);
    const error = serverError(JSON.parse(text), status);
    if (error) return error;
  } catch {
    parent.signal.throwIfAborted();
  } finally {
    scope.end();
  }
  // A browser hides a redirect's status.
  const message =
    status < 400
      ? 'The server answered with a redirect, which is never followed. Set url to the final address.'
      : `The server answered ${status}: ${excerpt(text.replace(/\s+/g, ' ').trim(), 200) || 'no details'}`;
  return new ServerError(message, { status, body: text.slice(0, 2048) });
}

/** The error for a `fetch` that rejected. */
export function networkError(cause: unknown, url: string): KsqlError {
  if (cause instanceof KsqlError) return cause;
  // Node's fetch says only "fetch failed", and keeps the reason in its own cause.
  const reason = messageOf((cause instanceof Error && cause.cause) || cause) || messageOf(cause);
  const hint = inBrowser()
    ? 'If it is up, CORS may be the cause: ksqlDB has it off, so go through `npx ksqlkit gateway --origin …`.'
    : 'Check the url, and that the server is up.';
  return new ConnectionError(`No answer from ${url} (${reason}). ${hint}`, {
    code: 'connection_failed',
    cause,
  });
}
