// Sends a request to a node that can serve it: one that is up, and has applied this client's own DDL.
import { ConnectionError } from '../base/errors.ts';
import { Scope } from '../base/scope.ts';
import { classifyError } from '../replies/server-error.ts';
import type { CreateTransport, Reply } from '../transport/transport.ts';
import { peekError, statusError } from './failures.ts';
import { Nodes, type Node } from './nodes.ts';
import type { ClientOptions } from './options.ts';
import { nothingRan, Requester, type HttpRequest } from './request.ts';

/** Handles a response. `scope` belongs to the attempt: it ends with the call, or when this function throws. */
export type Receive<T> = (response: Reply, scope: Scope, node: Node) => T | Promise<T>;

/** Sends to one node. Throws a ServerError for a status that is not 2xx, unless the request has `anyStatus`. */
export type SendTo = (node: Node, request: HttpRequest, scope: Scope) => Promise<Reply>;

export interface DdlBarrier {
  /** The sequence number of the command that nodes must have applied. */
  readonly number: number | undefined;
  readonly send: SendTo;
}

export class Router {
  readonly nodes: Nodes;
  /** Set by the client's first DDL statement, so that its code stays out of a read client's bundle. */
  ownDdl: DdlBarrier | undefined;
  /** Whether any request has succeeded, which proves that the URL is right. */
  hasSucceeded = false;
  readonly #requester: Requester;

  constructor(options: ClientOptions, createTransport: CreateTransport) {
    this.nodes = new Nodes(options, createTransport);
    this.#requester = new Requester(options, this.nodes);
  }

  /** Tries each node at most once, without waiting. A write moves to the next node only if nothing ran. */
  async send<T>(request: HttpRequest, parent: Scope, receive: Receive<T>): Promise<T> {
    const tried: Node[] = [];
    for (let node = request.node ?? this.nodes.current; ;) {
      tried.push(node);
      const scope = new Scope(parent);
      let next;
      try {
        let response = await (this.ownDdl?.send ?? this.sendTo)(node, request, scope);
        if (!response.ok && this.nodes.all.length > 1) {
          let error;
          [response, error] = await peekError(response, scope);
          next = this.#nextNode(node, tried, request, error);
        }
        if (!next) {
          const result = await receive(response, scope, node);
          this.hasSucceeded ||= response.ok;
          return result;
        }
        scope.end();
      } catch (error) {
        scope.end(error);
        parent.throwIfEnded();
        next = this.#nextNode(node, tried, request, error);
        if (!next) throw error;
      }
      node = next;
    }
  }

  readonly sendTo: SendTo = async (node, request, scope) => {
    const response = await this.#requester.send(node, request, scope);
    if (response.ok || request.anyStatus) return response;
    throw await statusError(response, scope, node.url);
  };

  /** Moves the client off a node that is unavailable. Returns the next node, if the request may be sent there. */
  #nextNode(node: Node, tried: Node[], request: HttpRequest, error: unknown): Node | undefined {
    if (request.node || !classifyError(error).nodeUnavailable) return undefined;
    const mayResend = nothingRan(request, error);
    if (request.protocolProbe && error instanceof ConnectionError && !mayResend) return undefined;
    const next = this.nodes.failOver(node, tried);
    return request.read || mayResend ? next : undefined;
  }
}
