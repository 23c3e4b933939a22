/** An answer of the gateway's own, in ksqlDB's error shape. The caller reads the message; the log gets the cause. */
export class Refusal extends Error {
  readonly status: number;
  /** For the log: the message, unless that quotes a value. */
  readonly reason: string;

  constructor(status: number, message: string, options: ErrorOptions & { reason?: string } = {}) {
    super(message, options);
    this.status = status;
    this.reason = options.reason ?? message;
  }

  toJSON(): object {
    return { '@type': 'generic_error', error_code: this.status * 100, message: this.message };
  }

  toResponse(): Response {
    return Response.json(this, { status: this.status });
  }
}

/** `option` is how to allow it in code, and `flag` on the command line. */
export function forbidden(what: string, option = "allow: 'all'", flag = '--allow-all'): Refusal {
  return new Refusal(403, `The gateway does not allow ${what}. To allow it, set ${option} (${flag}).`);
}

export function tooLarge(what: string, maxBytes: number): Refusal {
  return new Refusal(413, `${what} is over ${maxBytes} bytes. Raise the gateway's limits.bodyBytes.`);
}
