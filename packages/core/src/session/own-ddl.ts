// Makes a node apply this client's recent DDL before it serves the client's next request. `/ksql` takes a
// command's sequence number and waits for it. Queries and inserts have no such field, so a statement is sent
// to `/ksql` before them.
import { messageOf } from '../base/errors.ts';
import { Scope } from '../base/scope.ts';
import { classifyError, ServerError } from '../replies/server-error.ts';
import { tokenize, tokenValue } from '../sql/lexer.ts';
import { readText } from '../transport/text.ts';
import type { CacheKey } from '../base/cache.ts';
import type { Node } from './nodes.ts';
import type { DdlBarrier, Router, SendTo } from './router.ts';

/**
 * How long after DDL nodes are made to wait for it. A node can be a minute behind. The wait must expire,
 * because a cluster that has been rebuilt never reaches the old sequence number.
 */
const WAIT_MS = 120_000;
const APPLIED: CacheKey<number> = 'applied';
const BEHIND = { status: 503, errorCode: 50301 };

interface CommandResult {
  readonly commandSequenceNumber?: number | null;
  /** Such as stream/`TRADES`/create. */
  readonly commandId?: string | null;
  readonly commandStatus?: { readonly status: string; readonly queryId?: string | null } | null;
}

/** Records an element of a reply from `/ksql`, if it is the result of a command. */
export function recordCommand(router: Router, node: Node, result: CommandResult): void {
  const { commandSequenceNumber: number, commandId, commandStatus } = result;
  if (number == null || number < 0) return;
  const { ownDdl } = router;
  const own = ownDdl instanceof OwnDdl && ownDdl.number !== undefined ? ownDdl : new OwnDdl(router);
  router.ownDdl = own;
  own.last = Math.max(number, own.last);
  own.until = Date.now() + WAIT_MS;
  const [, name = '', action] = /^\w+\/`?(.*?)`?\/(\w+)$/s.exec(commandId?.toUpperCase() ?? '') ?? [];
  if (action === 'DROP') own.changed.delete(name);
  else own.changed.set(name, { hasQuery: Boolean(commandStatus?.queryId) });
  for (const { cache } of router.nodes.all) cache.deleteWhere((key) => key.startsWith('source '));
  // A node that is behind may answer while the command is still queued.
  if (commandStatus?.status === 'SUCCESS') node.cache.set(APPLIED, number, WAIT_MS);
}

class OwnDdl implements DdlBarrier {
  last = 0;
  until = 0;
  /** The sources and types that the DDL created or changed, in upper case, and whether a query writes to each. */
  readonly changed = new Map<string, { hasQuery: boolean }>();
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
      // Behind a load balancer, this request may have reached another node, which does not know a new name
      // yet.
      const { kind } = classifyError(error);
      // Cached, because an extra request between attempts would send every attempt to the same node of a
      // round robin.
      const isValid = () =>
        node.cache.getOrLoad(`source valid ${body}`, scope, (own) => this.#accepts(node, body, own));
      const isBehind =
        kind === 'not queryable'
          ? this.#changedIn(messageOf(error).match(/`.*?`/)?.[0]).some(({ hasQuery }) => hasQuery)
          : kind === 'unknown name' &&
            this.#changedIn(validationSql, sessionVariables).length > 0 &&
            (await isValid());
      if (!isBehind) throw error;
      throw new ServerError(`The node is behind this client's own statement: ${messageOf(error)}`, BEHIND);
    }
  };

  /** The entries of `changed` whose names occur in the SQL. */
  #changedIn(sql = '', variables?: unknown): { hasQuery: boolean }[] {
    const values = Object(variables) as Partial<Record<string, string>>;
    const expanded = sql.replace(/\$\{(\w+)\}/g, (match, name: string) => values[name] ?? match);
    return [...tokenize(expanded)].flatMap(
      (token) => (token.kind !== 'string' && this.changed.get(tokenValue(token).toUpperCase())) || [],
    );
  }

  /** Returns whether a node accepts a statement once it has caught up. Throws if it does not catch up in time. */
  async #accepts(node: Node, body: string, parent: Scope): Promise<boolean> {
    const scope = new Scope(parent);
    try {
      // The reply is read to its end so that the connection is reused. A load balancer may pick a node per
      // connection.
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
