/** An error that the server sends to its caller. As in ksqlDB, the first three digits of `code` are the HTTP status. */
export class ApiError extends Error {
  readonly code: number;
  /** The statement that caused the error. ksqlDB sends such errors in a different JSON shape. */
  statementText: string | undefined;

  constructor(message: string, code = 40001) {
    super(message);
    this.code = code;
  }

  get status(): number {
    return Math.floor(this.code / 100);
  }

  toJSON(): object {
    const { code, message, statementText } = this;
    return statementText === undefined
      ? { '@type': 'generic_error', error_code: code, message }
      : { '@type': 'statement_error', error_code: code, message, statementText, entities: [] };
  }
}

/** The request may be valid on a real ksqlDB, but this server does not implement it. */
export class UnsupportedError extends ApiError {
  constructor(feature: string) {
    super(`${feature} is not supported by the in-memory server.`);
  }
}

/** Ends the query that evaluates a row. Any other error in an expression only makes that value NULL. */
export class FatalQueryError extends ApiError {
  constructor(message: string) {
    super(message, 50000);
  }
}

/** Runs `work`, and attaches the statement's text to any SQL error that it throws. */
export function withStatementText<T>(text: string, work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    const error = thrown instanceof RangeError ? new UnsupportedError('SQL that nests this deep') : thrown;
    if (error instanceof ApiError && error.code > 40000 && error.code < 40100) error.statementText ??= text;
    throw error;
  }
}
