import type { Key } from './memory.ts';
import type { Node } from './nodes.ts';

/**
 * How long nodes are made to wait for a command. One has been seen 53 s behind. A cluster that was
 * rebuilt never reaches the number, so it must not be kept for good.
 */
const WAIT_MS = 120_000;
const APPLIED: Key<number> = 'applied';

/** This client's own recent DDL, which every node must have applied before it serves the client again. */
export class OwnCommands {
  readonly #nodes: readonly Node[];
  #number = -1;
  #until = 0;
  /** The sources and types that it made or changed, in upper case. */
  readonly #names = new Set<string>();

  constructor(nodes: readonly Node[]) {
    this.#nodes = nodes;
  }

  /** The number of the last one, while it is recent. */
  get number(): number | undefined {
    return this.#until > Date.now() ? this.#number : undefined;
  }

  /** Takes note of a reply from `/ksql`. After a command, what was learned of any source may be out of date. */
  note(
    node: Node,
    reply: readonly { commandSequenceNumber?: number | null; commandId?: string | null }[],
  ): void {
    for (const { commandSequenceNumber: number, commandId } of reply) {
      if (number == null || number < 0) continue;
      if (this.number === undefined) this.#names.clear();
      this.#number = Math.max(number, this.number ?? -1);
      this.#until = Date.now() + WAIT_MS;
      // An id is such as stream/`TRADES`/create.
      const [, name = '', action] = /^\w+\/`?(.*?)`?\/(\w+)$/s.exec(commandId?.toUpperCase() ?? '') ?? [];
      if (action === 'DROP') this.#names.delete(name);
      else this.#names.add(name);
      for (const { memory } of this.#nodes) memory.forget((key) => key.startsWith('source '));
      this.markApplied(node, number);
    }
  }

  markApplied(node: Node, number: number): void {
    node.memory.set(APPLIED, number, WAIT_MS);
  }

  isAppliedOn(node: Node): boolean {
    return this.number === undefined || node.memory.get(APPLIED) === this.number;
  }

  /** Whether a request may be about something that they made. */
  concern(text: string): boolean {
    const upper = text.toUpperCase();
    return this.number !== undefined && [...this.#names].some((name) => upper.includes(name));
  }
}
