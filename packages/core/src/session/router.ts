// Takes a request to a node that can serve it: one that is up, and has applied the client's own DDL.
import { ConnectionError } from '../base/errors.ts';
import { Scope, startTimer } from '../base/scope.ts';
import { meaningOf, ServerError } from '../replies/server-error.ts';
import type { CreateTransport, Reply } from '../transport/transport.ts';
import { OwnCommands } from './commands.ts';
import { statusError } from './failures.ts';
import { Nodes, type Node } from './nodes.ts';
import type { ClientOptions } from './options.ts';
import { Requester, type HttpRequest } from './request.ts';

/** Takes a response. `scope` is the attempt's: it ends with the call, or when this throws. */
export type Receive<T> = (response: Reply, scope: Scope, node: Node) => T | Promise<T>;

/** A node that is silent for this long is asked whether it is there, and has as long again to say so. */
const SILENCE_MS = 2000;
const BEHIND = 50301;

export class Router {
  readonly nodes: Nodes;
  readonly commands: OwnCommands;
  /** Whether any request has succeeded, which shows that the address is right. */
  hasWorked = false;
  readonly #requester: Requester;

  constructor(options: ClientOptions, createTransport: CreateTransport) {
    this.#requester = new Requester(options, (wait) => this.nodes.hold(wait));
    this.nodes = new Nodes(options, createTransport);
    this.commands = new OwnCommands(this.nodes.all);
  }

  /** Tries each node at most once, with no waiting. A write moves on only when it is certain that nothing ran. */
  async send<T>(request: HttpRequest, parent: Scope, receive: Receive<T>): Promise<T> {
    const tried: Node[] = [];
    for (let node = this.nodes.current; ;) {
      tried.push(node);
      const movesOn = (error: unknown) => {
        const { nodeIsAway, nothingRan } = meaningOf(error);
        if (request.tentative && error instanceof ConnectionError && !nothingRan) return false;
        const next = nodeIsAway && this.nodes.leave(node, tried);
        if (!next || !(request.read || nothingRan)) return false;
        node = next;
        return true;
      };
      const scope = new Scope(parent);
      try {
        if (request.proof && !this.commands.isAppliedOn(node)) await this.#prove(node, request.proof, scope);
        let response = await this.#watched(node, request, scope);
        if (!response.ok && !request.anyStatus) throw await this.#explained(node, request, response, scope);
        if (!response.ok && this.nodes.all.length > 1) {
          const { status, headers } = response;
          const [body = null, copy = null] = response.body?.tee() ?? [];
          response = { ok: false, status, headers, body };
          if (movesOn(await statusError({ ...response, body: copy }, scope))) {
            scope.end();
            continue;
          }
        }
        const result = await receive(response, scope, node);
        this.hasWorked ||= response.ok;
        return result;
      } catch (error) {
        scope.end(error);
        parent.throwIfEnded();
        if (!movesOn(error)) throw error;
      }
    }
  }

  /** A machine that has died or frozen refuses nothing, so where there is another node, silence is looked into. */
  async #watched(node: Node, request: HttpRequest, scope: Scope): Promise<Reply> {
    if (this.nodes.all.length < 2) return this.#requester.send(node, request, scope);
    const wait = new Scope(scope);
    const ask = async () => {
      const probe = new Scope(wait);
      probe.setDeadline(SILENCE_MS, `${node.url} has gone silent.`);
      await this.#requester.send(node, { path: '/info' }, probe).catch(() => undefined);
      const silent = probe.ended && !wait.ended;
      probe.end();
      if (!silent) return;
      this.nodes.leave(node);
      // A write may yet be answered. Giving up on it would only put it in doubt.
      if (request.read)
        scope.end(new ConnectionError(`${node.url} has gone silent.`, { code: 'connection_failed' }));
    };
    wait.onEnd(startTimer(SILENCE_MS, () => void ask()));
    return this.#requester.send(node, request, scope).finally(() => wait.end());
  }

  /** Behind a balancer the next request may reach any node, so an unknown name may only be new. */
  async #explained(node: Node, request: HttpRequest, response: Reply, scope: Scope): Promise<ServerError> {
    const error = await statusError(response, scope, node.url);
    const { proof, body } = request;
    const suspect = proof && meaningOf(error).kind === 'unknown name';
    if (!suspect || !this.commands.concern(proof + (typeof body === 'string' ? body : ''))) return error;
    if (!(await this.#prove(node, proof, scope))) return error;
    return new ServerError(`The node has not yet applied this client's own statement: ${error.message}`, {
      status: 503,
      errorCode: BEHIND,
    });
  }

  /** Whether a node accepts a statement once it has caught up. Throws if it has not caught up. */
  async #prove(node: Node, ksql: string, parent: Scope): Promise<boolean> {
    const { number } = this.commands;
    const scope = new Scope(parent);
    try {
      const body = JSON.stringify({ ksql, commandSequenceNumber: number });
      const response = await this.#watched(node, { path: '/ksql', body, read: true }, scope);
      const error = response.ok ? undefined : await statusError(response, scope);
      if (error?.retriable) throw error;
      this.commands.markApplied(node, number ?? -1);
      return !error;
    } finally {
      scope.end();
    }
  }
}
