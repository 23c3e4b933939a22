import { toBase64 } from '../base/bytes.ts';
import { UsageError } from '../base/errors.ts';

/** Basic credentials (on Confluent Cloud, an API key and its secret) or a bearer token. */
export type Credentials = { username: string; password: string } | { token: string };

/**
 * Called before each request, and once more after a 401. In that case `rejected` holds the credentials that
 * the server refused, so that a cache can replace them.
 */
export type CredentialsProvider = (context: { rejected?: Credentials }) => Credentials | Promise<Credentials>;

export type Auth = Credentials | CredentialsProvider;

/** The value of an `Authorization` header. */
export function authorization(credentials: Credentials | undefined): string {
  const { username, password, token }: Partial<Record<string, unknown>> = credentials ?? {};
  if (typeof token === 'string') return `Bearer ${token}`;
  if (typeof username === 'string' && typeof password === 'string' && !username.includes(':')) {
    return `Basic ${toBase64(new TextEncoder().encode(`${username}:${password}`))}`;
  }
  throw new UsageError(
    'auth needs {token} or {username, password} as strings, with no colon in the username.',
  );
}

/** Sets a header. The platform's own error would repeat the value, which may be a secret. */
export function setHeader(headers: Record<string, string>, name: string, value: unknown): void {
  const text = String(value).replace(/^[\t\n\r ]+|[\t\n\r ]+$/g, '');
  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name) || /[^\t -~\x80-\xff]/.test(text))
    throw new UsageError(`The ${JSON.stringify(name)} header holds a character that HTTP does not allow.`);
  headers[name.toLowerCase()] = text;
}
