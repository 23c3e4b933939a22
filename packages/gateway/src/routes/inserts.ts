// The two ways to insert: a stream of rows, and INSERT statements. Both enforce the `match` in `allow.insert`.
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

  /** Checks the INSERT statements in a `POST /ksql` body against their sources' `match`. Throws a GatewayError. */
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

  /** Handles `POST /inserts-stream`, whose first line has already been checked. */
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
          // This is the form in which ksqlDB reports a bad row.
          errorAck = chunkOf(`${JSON.stringify({ status: 'error', seq, ...error.toJSON() })}\n`);
        },
      );
    }
    let responseStarted = false;
    // Before the response starts, expiry only aborts the request. A 401 status would tell the client that
    // nothing was written, and it would send its rows again.
    atExpiry(call, () => scope.end(responseStarted ? new GatewayError(401, EXPIRED) : undefined));
    const response = await openInsert(this.#upstream, call, body, rows);
    responseStarted = true;
    const acks = chunksOf(response, scope);
    if (!response.ok) return toResponse(call, response, { read: acks });
    // Start with a blank line. Some proxies hold back the headers until the body's first byte, and the client
    // sends no rows until it has the headers.
    const heartbeat = chunkOf('\n');
    const read = async () => (await heartbeat()) ?? (await acks()) ?? errorAck?.();
    return toResponse(call, response, { read, heartbeatMs: this.#heartbeatMs });
  }

  /** The source is described for every request, because it may have been created again with other columns. */
  async #matchFor(call: Call, source: string, rule: InsertRule): Promise<InsertMatch> {
    checkSupplied(rule, source, call.caller);
    return new InsertMatch(rule, source, await columnsOf(this.#upstream, call, source), call.caller);
  }
}

/**
 * Tokenizes the statements a second time. The tokens take too much memory to keep while the source is
 * described.
 */
function checkInserts(body: string, source: string, match: InsertMatch): void {
  for (const { tokens } of splitStatements((JSON.parse(body) as { ksql: string }).ksql))
    if (insertTarget(tokens) === source) match.checkStatement(tokens);
}
