/** Identifies the kind of failure. Codes are stable; messages may change. */
export type ErrorCode =
  // ServerError
  | 'unauthorized'
  | 'forbidden'
  | 'rate_limited'
  | 'unavailable'
  | 'server_error'
  // ConnectionError
  | 'connection_failed'
  | 'connection_lost'
  | 'query_ended'
  // TimeoutError
  | 'timeout'
  // ProtocolError
  | 'bad_response'
  | 'limit_exceeded'
  | 'schema_changed'
  // ValueError
  | 'invalid_value'
  // InsertError
  | 'row_refused'
  | 'insert_failed'
  // ScriptError
  | 'script_failed'
  // UsageError
  | 'invalid_usage'
  | 'too_many_rows'
  | 'closed';

/** The base of every error that ksqlkit throws. */
export class KsqlError extends Error {
  override name = 'KsqlError';
  readonly code: ErrorCode;
  /** Whether the failure may be temporary. It does not mean that a write is safe to repeat. */
  readonly retriable: boolean;

  constructor(message: string, options: { code: ErrorCode; retriable?: boolean; cause?: unknown }) {
    super(message, options.cause === undefined ? {} : { cause: options.cause });
    this.code = options.code;
    this.retriable = options.retriable ?? false;
  }
}

/** The server could not be reached, or a response stopped before its end. */
export class ConnectionError extends KsqlError {
  override name = 'ConnectionError';

  constructor(
    message: string,
    options: { code?: 'connection_failed' | 'connection_lost' | 'query_ended'; cause?: unknown } = {},
  ) {
    super(message, { code: 'connection_lost', ...options, retriable: true });
  }
}

/** Nothing arrived in the time allowed. */
export class TimeoutError extends KsqlError {
  override name = 'TimeoutError';

  constructor(message: string) {
    super(message, { code: 'timeout', retriable: true });
  }
}

/** A response is not what ksqlDB sends, or exceeds one of the client's `limits`. */
export class ProtocolError extends KsqlError {
  override name = 'ProtocolError';

  constructor(
    message: string,
    options: { code?: 'bad_response' | 'limit_exceeded' | 'schema_changed'; cause?: unknown } = {},
  ) {
    super(message, { code: 'bad_response', ...options });
  }
}

/** A value cannot be read or written without changing it. */
export class ValueError extends KsqlError {
  override name = 'ValueError';
  /** The column, with the path inside it for a nested value: `ADDRESS.LINES[2]`. */
  readonly column: string | undefined;

  constructor(message: string, options: { column?: string; cause?: unknown } = {}) {
    super(message, { code: 'invalid_value', cause: options.cause });
    this.column = options.column;
  }
}

/** A row that was sent but not acknowledged, so it may or may not have been written. */
export interface UnconfirmedRow {
  readonly seq: number;
  /** A shallow copy, made when the row was read from the input. */
  readonly row: unknown;
}

/**
 * An insert stopped early. The rows before position `acknowledged` are written, the rows in `unconfirmed` may
 * be, and no other row is.
 */
export class InsertError extends KsqlError {
  override name = 'InsertError';
  /** The position, from 0, of the row that the client or the server refused, if any. */
  readonly seq: number | undefined;
  readonly acknowledged: number;
  readonly unconfirmed: readonly UnconfirmedRow[];

  constructor(
    message: string,
    details: { seq?: number; acknowledged: number; unconfirmed: readonly UnconfirmedRow[]; cause: unknown },
  ) {
    const { seq, cause } = details;
    const retriable = cause instanceof KsqlError && cause.retriable;
    super(message, { code: seq === undefined ? 'insert_failed' : 'row_refused', retriable, cause });
    this.seq = seq;
    this.acknowledged = details.acknowledged;
    this.unconfirmed = details.unconfirmed;
  }
}

/** The call itself is wrong; repeating it unchanged will fail again. */
export class UsageError extends KsqlError {
  override name = 'UsageError';

  constructor(
    message: string,
    options: { code?: 'invalid_usage' | 'too_many_rows' | 'closed'; cause?: unknown } = {},
  ) {
    super(message, { code: 'invalid_usage', ...options });
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The start of a text, short enough for a message. */
export function excerpt(text: string, length = 80): string {
  return text.length > length ? `${text.slice(0, length)}…` : text;
}
