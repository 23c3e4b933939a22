import { checkPositive } from '../base/checks.ts';
import { ConnectionError, ProtocolError, UsageError } from '../base/errors.ts';
import { Scope } from '../base/scope.ts';
import { ServerError } from '../replies/server-error.ts';
import { readText } from '../transport/text.ts';
import type { Fetch } from '../transport/transport.ts';
import { viaKy } from './request-reply.ts';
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
  /** Carries the token request. Default the platform's. */
  fetch?: Fetch;
}

const MAX_REPLY_BYTES = 2 ** 20;
/** The share of a token's life after which it is replaced, so that none expires on the way. */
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
    // A late 401 for an older token says nothing about the present one.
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
  const who = `The token endpoint at ${url.origin}`;
  const { status, text } = await post(url, options, timeoutMs, who);
  // Nothing of the body but a standard error code goes into an error: the rest may hold secrets.
  const { access_token: token, expires_in: life, error } = fieldsOf(text);
  if (status < 200 || status > 299) {
    const code = typeof error === 'string' && /^(invalid|unauthorized|unsupported)_[a-z_]+$/.test(error);
    const reason =
      status < 400 ? 'a redirect, which is never followed' : code ? `${status} ${error}` : status;
    throw new ServerError(`${who} answered with ${reason}. Check the OAuth options.`, { status });
  }
  if (typeof token !== 'string' || !token) throw new ProtocolError(`${who} gave no access_token.`);
  const seconds = Number(life ?? NaN);
  return { token, staleAt: seconds >= 0 ? askedAt + seconds * 1000 * USABLE_LIFE : Infinity };
}

async function post(url: URL, options: OAuthOptions, timeoutMs: number, who: string) {
  const { clientId, clientSecret, parameters, fetch: send = fetch } = options;
  const body = new URLSearchParams({ ...parameters, grant_type: 'client_credentials' });
  if (options.scope) body.set('scope', options.scope);
  const headers = {
    accept: 'application/json',
    'content-type': 'application/x-www-form-urlencoded',
    // OAuth has both parts encoded before they are joined.
    authorization: authorization({
      username: encodeURIComponent(clientId),
      password: encodeURIComponent(clientSecret),
    }),
  };
  const scope = new Scope();
  const init = { method: 'POST', headers, body: body.toString(), signal: scope.signal };
  return viaKy(url.href, 'POST', scope, [timeoutMs, `${who} did not answer within ${timeoutMs} ms.`], {
    async attempt() {
      try {
        const response = await send(url.href, { ...init, redirect: 'manual' });
        return { status: response.status, text: await readText(response, scope, MAX_REPLY_BYTES, true) };
      } catch (cause) {
        throw new ConnectionError(`${who} gave no answer. Check tokenUrl.`, {
          code: 'connection_failed',
          cause,
        });
      }
    },
  });
}

function fieldsOf(text: string): Partial<Record<string, unknown>> {
  try {
    return Object(JSON.parse(text)) as Record<string, unknown>;
  } catch {
    return {};
  }
}
