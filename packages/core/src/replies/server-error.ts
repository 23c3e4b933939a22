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
  /** @internal The wait that the `Retry-After` header asked for. */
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

/** Returns a ServerError if `json` is ksqlDB's `{error_code, message}`. */
export function serverError(json: unknown, status: number): ServerError | undefined {
  const { message, error_code: code } = Object(json) as Partial<Record<string, unknown>>;
  if (typeof message !== 'string') return undefined;
  return new ServerError(message, { status, errorCode: typeof code === 'number' ? code : undefined });
}

/** Classifies any error: a reply by the table of rules, and a network failure by its cause. */
export function classifyError(error: unknown): Partial<Classification> {
  if (error instanceof ServerError) return ruleFor(error) ?? {};
  if (!(error instanceof KsqlError)) return {};
  if (error.code === 'connection_failed')
    return { transient: 'yes', nodeUnavailable: true, ...(neverConnected(error) && { nothingRan: true }) };
  // For example, the login page of a Wi-Fi network.
  if (error.code === 'bad_response') return { transient: 'ambiguous' };
  return error.retriable ? { transient: 'yes' } : {};
}

/** True if the connection was never established. Node and Bun report that in a `cause`; browsers do not. */
function neverConnected(error: unknown, depth = 0): boolean {
  const { code, syscall, cause } = Object(error) as Partial<Record<string, unknown>>;
  const details = `${String(code)} ${String(syscall)}`;
  return (
    /^(ECONNREFUSED|ConnectionRefused) | (connect|getaddrinfo)$/.test(details) ||
    (depth < 4 && neverConnected(cause, depth + 1))
  );
}
