import { KsqlError } from '../base/errors.ts';
import { ruleFor, type Classification } from './error-rules.ts';

/** The server, or something in front of it, answered with an error. */
export class ServerError extends KsqlError {
  override name = 'ServerError';
  /** The HTTP status: 200 for an error that arrived in the middle of a stream. */
  readonly status: number;
  /** ksqlDB's `error_code`, such as 40001 for a bad statement. */
  readonly errorCode: number | undefined;
  /** The start of the body, when it was not a ksqlDB error. */
  readonly body: string | undefined;
  /** @internal What the response's `Retry-After` asked for. */
  retryAfterMs = 0;

  constructor(message: string, details: { status: number; errorCode?: number; body?: string }) {
    const { status, errorCode, body } = details;
    const { code = 'server_error', transient, hint } = ruleFor({ status, errorCode, message }) ?? {};
    super(hint ? `${message.replace(/\.?\s*$/, '.')} ${hint}` : message, {
      code,
      retriable: transient === 'yes' || transient === 'until ready',
    });
    this.status = status;
    this.errorCode = errorCode;
    this.body = body;
  }
}

/** The error for ksqlDB's `{error_code, message}`, if that is what `json` is. */
export function serverError(json: unknown, status: number): ServerError | undefined {
  const { message, error_code: code } = Object(json) as Partial<Record<string, unknown>>;
  if (typeof message !== 'string') return undefined;
  return new ServerError(message, { status, errorCode: typeof code === 'number' ? code : undefined });
}

/** What any failure means: a reply by the table, and the rest by what happened on the way. */
export function classifyError(error: unknown): Partial<Classification> {
  if (error instanceof ServerError) return ruleFor(error) ?? {};
  if (!(error instanceof KsqlError)) return {};
  if (error.code === 'connection_failed')
    return { transient: 'yes', nodeUnavailable: true, ...(neverConnected(error) && { nothingRan: true }) };
  // Such as the login page of a Wi-Fi network.
  if (error.code === 'bad_response') return { transient: 'ambiguous' };
  return error.retriable ? { transient: 'yes' } : {};
}

/** Node and Bun say so in a cause. A browser never says, so there a write is always in doubt. */
function neverConnected(error: unknown, depth = 0): boolean {
  const { code, syscall, cause } = Object(error) as Partial<Record<string, unknown>>;
  const said = `${String(code)} ${String(syscall)}`;
  return (
    /^(ECONNREFUSED|ConnectionRefused) | (connect|getaddrinfo)$/.test(said) ||
    (depth < 4 && neverConnected(cause, depth + 1))
  );
}
