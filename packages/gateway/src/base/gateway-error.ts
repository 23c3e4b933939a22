interface GatewayErrorOptions extends ErrorOptions {
  /** What to log instead of the message, if that quotes a value or says too little. */
  reason?: string;
  /** ksqlDB's `error_code`. Default: the status, times 100. */
  code?: number;
}

/** The `Retry-After` of a 429. The gateway cannot know when other requests will end. */
export const RETRY_AFTER_SECONDS = '1';

/**
 * An error response from the gateway, in ksqlDB's error format. The caller gets `message`, and the log gets
 * `reason` and `cause`.
 */
export class GatewayError extends Error {
  readonly status: number;
  readonly reason: string;
  readonly #code: number;

  constructor(status: number, message: string, options: GatewayErrorOptions = {}) {
    super(message, options);
    this.status = status;
    this.reason = options.reason ?? message;
    this.#code = options.code ?? status * 100;
  }

  toJSON(): object {
    return { '@type': 'generic_error', error_code: this.#code, message: this.message };
  }

  toResponse(): Response {
    const { status } = this;
    return Response.json(this, {
      status,
      headers: status === 429 ? { 'retry-after': RETRY_AFTER_SECONDS } : {},
    });
  }
}

/** A 403 that says how to allow the request: with `option` in code, or `flag` on the command line. */
export function forbidden(what: string, option = "allow: 'all'", flag = '--allow-all'): GatewayError {
  return new GatewayError(403, `The gateway does not allow ${what}. To allow it, set ${option} (${flag}).`);
}

export function tooLarge(what: string, maxBytes: number): GatewayError {
  return new GatewayError(413, `${what} is over ${maxBytes} bytes. Raise the gateway's limits.bodyBytes.`);
}

export function tooManyParts(what: string): GatewayError {
  return new GatewayError(413, `${what} has too many parts to check. Raise the gateway's limits.bodyBytes.`);
}

/** This uses the error code of a ksqlDB that is shutting down, which tells a client that nothing ran. */
export function shuttingDown(): GatewayError {
  return new GatewayError(503, 'The gateway is shutting down.', { code: 50303 });
}

export const BASE_PATH_HINT =
  "If the client's url has a path, the gateway's basePath (--base-path) must be the same.";
