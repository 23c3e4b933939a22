// Takes a request to a node that can serve it: one that is up, and has applied the client's own DDL.
import { ConnectionError } from '../base/errors.ts';
import { Scope, startTimer } from '../base/scope.ts';
import { classifyError } from '../replies/server-error.ts';
import type { CreateTransport, Reply } from '../transport/transport.ts';
import { statusError } from './failures.ts';
import { Nodes, type Node } from './nodes.ts';
import type { ClientOptions } from './options.ts';
import { Requester, type HttpRequest } from './request.ts';

/** Takes a response. `scope` is the attempt's: it ends with the call, or when this throws. */
export type Receive<T> = (response: Reply, scope: Scope, node: Node) => T | Promise<T>;

/** Sends to one node, and throws for a status that the request does not accept. */
export type SendTo = (node: Node, request: HttpRequest, scope: Scope) => Promise<Reply>;

export interface DdlBarrier {
  /** The command that nodes must have applied. */
  readonly number: number | undefined;
  readonly send: SendTo;
}

/** A node that is silent for this long is asked whether it is there, and has as long again to say so. */
const SILENCE_MS = 2000;

export class Router {
  readonly nodes: Nodes;
  /** Set at the client's first DDL, so that a client that only reads carries none of its code. */
  ownDdl: DdlBarrier | undefined;
  /** Whether any request has succeeded, which shows that the address is right. */
  hasSucceeded = false;
  readonly #requester: Requester;

  constructor(options: ClientOptions, createTransport: CreateTransport) {
    this.#requester = new Requester(options, (wait) => this.nodes.keepOpenUntil(wait));
    this.nodes = new Nodes(options, createTransport);
  }

  /** Tries each node at most once, with no waiting. A write moves on only when it is certain that nothing ran. */
  async send<T>(request: HttpRequest, parent: Scope, receive: Receive<T>): Promise<T> {
    const tried: Node[] = [];
    for (let node = this.nodes.current; ;) {
      tried.push(node);
      const movesOn = (error: unknown) => {
        const { nodeUnavailable, nothingRan } = classifyError(error);
        if (request.protocolProbe && error instanceof ConnectionError && !nothingRan) return false;
        const next = nodeUnavailable && this.nodes.failOver(node, tried);
        if (!next || !(request.read || nothingRan)) return false;
        node = next;
        return true;
      };
      const scope = new Scope(parent);
      try {
        let response = await (this.ownDdl?.send ?? this.sendTo)(node, request, scope);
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
        this.hasSucceeded ||= response.ok;
        return result;
      } catch (error) {
        scope.end(error);
        parent.throwIfEnded();
        if (!movesOn(error)) throw error;
      }
    }
  }

  readonly sendTo: SendTo = async (node, request, scope) => {
    const stopWatching = this.nodes.all.length > 1 ? this.#watch(node, request, scope) : undefined;
    const response = await this.#requester.send(node, request, scope).finally(stopWatching);
    if (response.ok || request.anyStatus) return response;
    throw await statusError(response, scope, node.url);
  };

  /** A machine that has died or frozen refuses nothing, so where there is another node, silence is looked into. */
  #watch(node: Node, request: HttpRequest, scope: Scope): () => void {
    const probe = new Scope(scope);
    const stop = () => probe.end();
    const ask = () => void this.#requester.send(node, { path: '/info' }, probe).then(stop, stop);
    const giveUp = () => {
      stop();
      this.nodes.failOver(node);
      // A write may yet be answered. Giving up on it would only put it in doubt.
      if (request.read)
        scope.end(new ConnectionError(`${node.url} has gone silent.`, { code: 'connection_failed' }));
    };
    probe.onEnd(startTimer(SILENCE_MS, ask));
    probe.onEnd(startTimer(2 * SILENCE_MS, giveUp));
    return stop;
  }
}
