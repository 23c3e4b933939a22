// A client's own recent DDL, which a node must have applied before it serves that client again.
// `/ksql` takes a command's number and waits for it. Queries and inserts have no such field, so they lean on `/ksql`.
import { messageOf } from '../base/errors.ts';
import { Scope } from '../base/scope.ts';
import { classifyError, ServerError } from '../replies/server-error.ts';
import { readText } from '../transport/text.ts';
import type { CacheKey } from '../base/cache.ts';
import type { Node } from './nodes.ts';
import type { DdlBarrier, Router, SendTo } from './router.ts';

/** A node has been seen 53 s behind. A cluster that was rebuilt never reaches the number, so it is not kept for good. */
const WAIT_MS = 120_000;
const APPLIED: CacheKey<number> = 'applied';
const BEHIND = { status: 503, errorCode: 50301 };

interface Outcome {
  readonly commandSequenceNumber?: number | null;
  /** Such as stream/`TRADES`/create. */
  readonly commandId?: string | null;
  readonly commandStatus?: { readonly status: string; readonly queryId?: string | null } | null;
}

/** Takes note of an element of a reply from `/ksql`. */
export function recordCommand(router: Router, node: Node, outcome: Outcome): void {
  const { commandSequenceNumber: number, commandId, commandStatus } = outcome;
  if (number == null || number < 0) return;
  const { ownDdl } = router;
  const own = ownDdl instanceof OwnDdl && ownDdl.number !== undefined ? ownDdl : new OwnDdl(router);
  router.ownDdl = own;
  own.last = Math.max(number, own.last);
  own.until = Date.now() + WAIT_MS;
  const [, name = '', action] = /^\w+\/`?(.*?)`?\/(\w+)$/s.exec(commandId?.toUpperCase() ?? '') ?? [];
  if (action === 'DROP') own.made.delete(name);
  else own.made.set(name, Boolean(commandStatus?.queryId));
  for (const { cache } of router.nodes.all) cache.deleteWhere((key) => key.startsWith('source '));
  // A node that is behind answers with the command still in its queue.
  if (commandStatus?.status === 'SUCCESS') node.cache.set(APPLIED, number, WAIT_MS);
}

class OwnDdl implements DdlBarrier {
  last = 0;
  until = 0;
  /** The sources and types that they made or changed, in upper case, and whether a query fills each. */
  readonly made = new Map<string, boolean>();
  readonly #sendTo: SendTo;

  constructor({ sendTo }: Router) {
    this.#sendTo = sendTo;
  }

  get number(): number | undefined {
    return this.until > Date.now() ? this.last : undefined;
  }

  readonly send: SendTo = async (node, request, scope) => {
    const { number } = this;
    const { validationSql, sessionVariables } = request;
    if (!validationSql || number === undefined) return this.#sendTo(node, request, scope);
    const body = JSON.stringify({ ksql: validationSql, sessionVariables, commandSequenceNumber: number });
    if (node.cache.get(APPLIED) !== number) {
      await this.#accepts(node, body, scope);
      node.cache.set(APPLIED, number, WAIT_MS);
    }
    try {
      return await this.#sendTo(node, request, scope);
    } catch (error) {
      // Behind a balancer each request may reach another node, so a refusal may only mean that a name is new.
      const { kind } = classifyError(error);
      const named = [...this.made].filter(([name]) => body.toUpperCase().includes(name));
      // Asked once: a question between every two attempts would keep them all on one node of a round robin.
      const isValid = () =>
        node.cache.getOrLoad(`source valid ${body}`, scope, (own) => this.#accepts(node, body, own));
      const isEarly =
        kind === 'not queryable'
          ? named.some(([, filled]) => filled)
          : kind === 'unknown name' && named.length > 0 && (await isValid());
      if (!isEarly) throw error;
      throw new ServerError(`The node is behind this client's own statement: ${messageOf(error)}`, BEHIND);
    }
  };

  /** Whether a node accepts a statement once it has caught up. Throws if it has not caught up. */
  async #accepts(node: Node, body: string, parent: Scope): Promise<boolean> {
    const scope = new Scope(parent);
    try {
      // Read to its end, so that the connection stays open: a balancer may choose a node for each connection.
      await readText(await this.#sendTo(node, { path: '/ksql', body, read: true }, scope), scope, Infinity);
      return true;
    } catch (error) {
      if (error instanceof ServerError && !error.retriable) return false;
      throw error;
    } finally {
      scope.end();
    }
  }
}
