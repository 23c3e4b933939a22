import { chunksOf, splitStatements, type ReadChunk } from '@ksqlkit/core/internal';
import type { Call } from '../base/call.ts';
import { GatewayError } from '../base/gateway-error.ts';
import type { Limits } from '../base/limits.ts';
import { columnsOf } from '../inserts/columns.ts';
import { checkSupplied, InsertMatch } from '../inserts/match.ts';
import { openInsert } from '../inserts/open-insert.ts';
import { insertTarget, type InsertRule } from '../policy/policy.ts';
import { chunkOf, toResponse } from '../response/to-response.ts';
import type { Upstream } from '../upstream/upstream.ts';
import type { BodyReader } from './body-reader.ts';
import { atExpiry, EXPIRED } from './expiry.ts';
import type { LargeBodyQueue } from './large-body-queue.ts';
import type { CheckedInsert } from './request-checker.ts';

export class InsertRoutes {
  readonly #upstream: Upstream;
  readonly #limits: Limits;
  readonly #largeBodies: LargeBodyQueue;
  readonly #heartbeatMs: number;

  constructor(upstream: Upstream, limits: Limits, largeBodies: LargeBodyQueue, heartbeatMs: number) {
    this.#upstream = upstream;
    this.#limits = limits;
    this.#largeBodies = largeBodies;
    this.#heartbeatMs = heartbeatMs;
  }

  /** `POST /ksql`. */
  async checkStatements(
    call: Call,
    body: string,
    insertRules: ReadonlyMap<string, InsertRule>,
  ): Promise<void> {
    for (const [source, rule] of insertRules) {
      const match = await this.#matchFor(call, source, rule);
      await this.#largeBodies.wait(body.length);
      checkInserts(body, source, match);
    }
  }

  /** `POST /inserts-stream`. */
  async stream(call: Call, reader: BodyReader, { body, source, rule }: CheckedInsert): Promise<Response> {
    const { scope } = call;
    let rows: ReadChunk = () => reader.rows(Boolean(rule));
    let errorAck: ReadChunk | undefined;
    if (rule) {
      rows = (await this.#matchFor(call, source, rule)).filterRows(
        rows,
        this.#limits.bodyBytes,
        (error, seq) => {
          call.logFields.reason = error.reason;
          // As the server reports a bad row.
          errorAck = chunkOf(`${JSON.stringify({ status: 'error', seq, ...error.toJSON() })}\n`);
        },
      );
    }
    let responseStarted = false;
    // A status of 401 would say that nothing was written, and have the client send its rows again.
    atExpiry(call, () => scope.end(responseStarted ? new GatewayError(401, EXPIRED) : undefined));
    const response = await openInsert(this.#upstream, call, body, rows);
    responseStarted = true;
    const acks = chunksOf(response, scope);
    if (!response.ok) return toResponse(call, response, { read: acks });
    // Some proxies hold a response's head until its first byte, and the client sends no row before the head.
    const heartbeat = chunkOf('\n');
    const read = async () => (await heartbeat()) ?? (await acks()) ?? errorAck?.();
    return toResponse(call, response, { read, heartbeatMs: this.#heartbeatMs });
  }

  /** The source is described each time, since it may have been made again with other columns. */
  async #matchFor(call: Call, source: string, rule: InsertRule): Promise<InsertMatch> {
    checkSupplied(rule, source, call.caller);
    return new InsertMatch(rule, source, await columnsOf(this.#upstream, call, source), call.caller);
  }
}

/** Reads the statements out of the body again, since their tokens were too large to keep while the source was described. */
function checkInserts(body: string, source: string, match: InsertMatch): void {
  for (const { tokens } of splitStatements((JSON.parse(body) as { ksql: string }).ksql))
    if (insertTarget(tokens) === source) match.checkStatement(tokens);
}
