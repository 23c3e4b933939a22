import ky from 'ky';
import { checkPositive } from '../base/checks.ts';
import { ConnectionError, ProtocolError, UsageError } from '../base/errors.ts';
import { Scope } from '../base/scope.ts';
import { ServerError } from '../replies/server-error.ts';
import { tryParseJson } from '../transport/body.ts';
import { readText } from '../transport/text.ts';
import type { Fetch } from '../transport/transport.ts';
import { toResponse } from './request-reply.ts';
import { authorization, type CredentialsProvider } from './auth.ts';

export interface OAuthOptions {
  /** The identity provider's token endpoint. */
  tokenUrl: string | URL;
  clientId: string;
  clientSecret: string;
  /** Separated by spaces. */
  scope?: string;
  /** More fields for the token request, such as `audience`. */
  parameters?: Readonly<Record<string, string>>;
  /** Milliseconds allowed for a token request. Default 10,000. */
  timeoutMs?: number;
  /** Sends the token request. Default: the global `fetch`. */
  fetch?: Fetch;
}

const MAX_REPLY_BYTES = 2 ** 20;
/** A token is replaced after this fraction of its lifetime, so that it cannot expire during a request. */
const USABLE_LIFE = 0.8;

/**
 * Makes an `auth` function for OAuth's client credentials grant. A token is kept until it nears its
 * expiry or the server rejects it, and calls that need a new one share one request.
 *
 * @example
 * createClient({ url, auth: oauthClientCredentials({ tokenUrl, clientId, clientSecret }) });
 */
export function oauthClientCredentials(options: OAuthOptions): CredentialsProvider {
  const url = endpoint(options.tokenUrl);
  const timeoutMs = checkPositive('timeoutMs', options.timeoutMs ?? 10_000);
  for (const name of ['clientId', 'clientSecret'] as const) {
    if (typeof options[name] !== 'string' || !options[name])
      throw new UsageError(`oauthClientCredentials needs ${name} as a string.`);
  }
  let cached: Grant | undefined;
  let pending: Promise<Grant> | undefined;

  return async ({ rejected }) => {
    // A 401 for an older token does not invalidate the current one.
    if (rejected && 'token' in rejected && rejected.token === cached?.token) cached = undefined;
    if (cached && Date.now() < cached.staleAt) return { token: cached.token };
    pending ??= requestGrant(url, options, timeoutMs)
      .then((grant) => (cached = grant))
      .finally(() => (pending = undefined));
    return { token: (await pending).token };
  };
}

interface Grant {
  readonly token: string;
  readonly staleAt: number;
}

function endpoint(given: string | URL): URL {
  try {
    const url = new URL(given);
    if (/^https?:$/.test(url.protocol) && !url.username && !url.password) return url;
  } catch {
    // Reported below, without the text, which may hold a secret.
  }
  throw new UsageError('tokenUrl must be an http: or https: address with no credentials in it.');
}

async function requestGrant(url: URL, options: OAuthOptions, timeoutMs: number): Promise<Grant> {
  const askedAt = Date.now();
  const subject = `The token endpoint at ${url.origin}`;
  const { status, text } = await post(url, options, timeoutMs, subject);
  // Only a standard error code from the body goes into the message. The rest may hold secrets.
  const {
    access_token: token,
    expires_in: lifetime,
    error,
  } = Object(tryParseJson(text)) as Partial<Record<string, unknown>>;
  if (status < 200 || status > 299) {
    const code = typeof error === 'string' && /^(invalid|unauthorized|unsupported)_[a-z_]+$/.test(error);
    const reason =
      status < 400 ? 'a redirect, which is never followed' : code ? `${status} ${error}` : status;
    throw new ServerError(`${subject} answered with ${reason}. Check the OAuth options.`, { status });
  }
  if (typeof token !== 'string' || !token) throw new ProtocolError(`${subject} gave no access_token.`);
  const seconds = Number(lifetime ?? NaN);
  return { token, staleAt: seconds >= 0 ? askedAt + seconds * 1000 * USABLE_LIFE : Infinity };
}

async function post(url: URL, options: OAuthOptions, timeoutMs: number, subject: string) {
  const { clientId, clientSecret, parameters, fetch: send = fetch } = options;
  const body = new URLSearchParams({ ...parameters, grant_type: 'client_credentials' });
  if (options.scope) body.set('scope', options.scope);
  const headers = {
    accept: 'application/json',
    'content-type': 'application/x-www-form-urlencoded',
    // OAuth requires both parts to be URL-encoded before they are joined.
    authorization: authorization({
      username: encodeURIComponent(clientId),
      password: encodeURIComponent(clientSecret),
    }),
  };
  const scope = new Scope();
  // ky's own time-out ends at the response's headers, and Node can lose an abort that goes through a Request.
  scope.setDeadline(timeoutMs, `${subject} did not answer within ${timeoutMs} ms.`);
  try {
    const request = ky.post(url, {
      headers,
      body,
      retry: 0,
      timeout: false,
      throwHttpErrors: false,
      async fetch(input) {
        const sent = input as Request;
        const init = {
          method: sent.method,
          headers: Object.fromEntries(sent.headers),
          body: await sent.text(),
        };
        const reply = await send(sent.url, { ...init, signal: scope.signal, redirect: 'manual' });
        return toResponse(reply, readText(reply, scope, MAX_REPLY_BYTES, true));
      },
    });
    const response = await scope.race(request);
    return { status: response.status, text: await response.text() };
  } catch (cause) {
    scope.throwIfEnded();
    throw new ConnectionError(`${subject} gave no answer. Check tokenUrl.`, {
      code: 'connection_failed',
      cause,
    });
  } finally {
    scope.end();
  }
}
