// `cacheMs`: equal pull queries within a while share one answer.
import { Scope, type Reply } from '@ksqlkit/core/internal';
import { Account, type Budget } from './budget.ts';
import { Recent } from './recent.ts';
import { Answer } from './server.ts';

/** One answer may take this part of limits.sharedBytes. */
const SHARE_OF_BUDGET = 1 / 16;
const ENTRY_BYTES = 1024;

export class AnswerCache {
  readonly #recent = new Recent<Answer | undefined>();
  readonly #budget: Budget;
  readonly #lifetime: Scope;
  readonly #account: Account;

  constructor(budget: Budget, lifetime: Scope) {
    this.#budget = budget;
    this.#lifetime = lifetime;
    const shed = () => {
      const held = this.#account.bytes;
      this.#recent.clear();
      return this.#account.bytes < held;
    };
    this.#account = new Account(budget, { shed, fail: shed });
    lifetime.onEnd(shed);
  }

  /**
   * Undefined for an answer that is too large to hold: each caller then runs the query for itself.
   * `run` is not stopped by the first caller's leaving, since others may be waiting.
   */
  get(name: string, cacheMs: number, run: (scope: Scope) => Promise<Reply>): Promise<Answer | undefined> {
    const size = (reply: Answer | undefined) => ENTRY_BYTES + 2 * name.length + (reply?.bytes.length ?? 0);
    const load = async () => {
      const scope = new Scope(this.#lifetime);
      const arriving = new Account(this.#budget, { fail: (refusal) => scope.end(refusal) });
      try {
        const reply = await Answer.read(
          await run(scope),
          scope,
          this.#budget.limit * SHARE_OF_BUDGET,
          (bytes) => {
            arriving.add(bytes);
            this.#budget.enforce();
          },
        );
        this.#account.add(size(reply));
        return reply;
      } finally {
        arriving.close();
        scope.end();
      }
    };
    const keepMs = (reply: Answer | undefined) =>
      this.#lifetime.ended || (reply && hasFailed(reply)) ? 0 : cacheMs;
    return this.#recent.get(name, keepMs, load, (reply) => this.#account.add(-size(reply)));
  }
}

/** An error after the status is an answer's last line. An array that is not closed was cut short. */
function hasFailed({ bytes }: Answer): boolean {
  const text = new TextDecoder().decode(bytes).trimEnd();
  const last = text.slice(text.lastIndexOf('\n') + 1);
  return /^[[,]?\{"(errorMessage|@type)"/.test(last) || (text.startsWith('[') && !text.endsWith(']'));
}
