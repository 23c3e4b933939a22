import { describeSource } from '../admin/describe.ts';
import type { Scope } from '../base/scope.ts';
import type { Session } from '../session/session.ts';
import { Target } from './target.ts';

/** Someone else may replace a source, and rows could still fit the schema that it had. */
const SCHEMA_MAX_AGE_MS = 60_000;

/** The schemas that one client has looked up. */
export class Targets {
  readonly #session: Session;
  readonly #known = new Map<
    string,
    { target: Target; expires: number; commandSequenceNumber: number | undefined }
  >();

  constructor(session: Session) {
    this.#session = session;
  }

  async get(name: string, { signal }: Scope, fresh = false): Promise<Target> {
    const session = this.#session;
    const commandSequenceNumber = session.router.commands.number;
    if (fresh) this.#known.delete(name);
    const cached = this.#known.get(name);
    // A new command number means that this client has changed some source since.
    if (cached && cached.expires > Date.now() && cached.commandSequenceNumber === commandSequenceNumber)
      return cached.target;
    const target = new Target(await describeSource(session, name, { signal }), session);
    this.#known.set(name, { target, expires: Date.now() + SCHEMA_MAX_AGE_MS, commandSequenceNumber });
    return target;
  }
}
