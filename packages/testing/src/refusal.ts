/** An error that the server answers with. As in ksqlDB, the first three digits of `code` are the status. */
export class Refusal extends Error {
  readonly code: number;
  /** Set on errors about one statement, which have a shape of their own. */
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

/** Something that a real ksqlDB may well do. */
export class Unsupported extends Refusal {
  constructor(what: string) {
    super(`${what} is not supported by the in-memory server.`);
  }
}

/** A row that ends the query which meets it. Most failures only make one value NULL. */
export class QueryFailure extends Refusal {
  constructor(message: string) {
    super(message, 50000);
  }
}

/** Runs `work`, marking any complaint about SQL as one about this statement. */
export function aboutStatement<T>(text: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const refusal = error instanceof RangeError ? new Unsupported('SQL that nests this deep') : error;
    if (refusal instanceof Refusal && refusal.code > 40000 && refusal.code < 40100) {
      refusal.statementText ??= text;
    }
    throw refusal;
  }
}
