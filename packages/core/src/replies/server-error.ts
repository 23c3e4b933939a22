import { KsqlError, type ErrorCode } from '../base/errors.ts';

const CODE_BY_STATUS: Partial<Record<number, ErrorCode>> = {
  401: 'unauthorized',
  403: 'forbidden',
  429: 'rate_limited',
  502: 'unavailable',
  503: 'unavailable',
  504: 'unavailable',
};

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
    // An error_code starts with the status that the error would have had before the stream began.
    const code = CODE_BY_STATUS[status === 200 && errorCode ? Math.floor(errorCode / 100) : status];
    super(message, {
      code: code ?? 'server_error',
      retriable: code === 'rate_limited' || code === 'unavailable',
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
  const hint = status === 401 ? '. Check the auth option.' : '';
  return new ServerError(message + hint, { status, errorCode: typeof code === 'number' ? code : undefined });
}
