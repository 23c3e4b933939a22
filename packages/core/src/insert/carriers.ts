// The ways that encoded rows travel. Each reports to the ledger, and ends the scope if it fails.
import { ConnectionError } from '../base/errors.ts';
import { Scope } from '../base/scope.ts';
import { postKsql } from '../session/ksql.ts';
import type { Properties } from '../session/options.ts';
import type { HttpRequest } from '../session/request.ts';
import type { Session } from '../session/session.ts';
import { chunksOf, lineBlocks } from '../transport/body.ts';
import { DELIMITED } from '../transport/headers.ts';
import type { InsertLane } from '../transport/transport.ts';
import { readAcks } from './acks.ts';
import type { Ledger } from './ledger.ts';

export type InsertRoute = 'stream' | 'websocket' | 'batch' | 'sql';

export interface InsertContext {
  readonly session: Session;
  readonly scope: Scope;
  readonly ledger: Ledger;
  readonly properties: Properties;
  /** Called after acks have been entered. */
  readonly onAcks: () => void;
}

export interface Carrier {
  readonly route: InsertRoute;
  /** The most rows in one `send`. */
  readonly batchRows: number;
  /** Whether `send` may be called while earlier rows await their acks. */
  readonly pipelined: boolean;
  /** Sends the rows numbered from `first`. */
  send(lines: string[], first: number): void;
  /** Called once every row is acknowledged, to finish the request in good order. Never rejects. */
  end?(): Promise<void>;
}

/** How long a `fetch` gets to show that it answers while its request is still open. */
const DUPLEX_PROBE_MS = 3000;
const END_GRACE_MS = 1000;

function insertRequest({ properties }: InsertContext, target: string, { fetch }: InsertLane) {
  const request: HttpRequest = { path: '/inserts-stream', accept: DELIMITED, fetch };
  return { request, firstLine: `${JSON.stringify({ target, properties })}\n` };
}

/** Enters the acks of a response in the ledger. `first` gives the row that the server counts as 0. */
async function takeAcks(
  context: InsertContext,
  response: Response,
  scope: Scope,
  first: () => number,
): Promise<void> {
  for await (const block of lineBlocks(chunksOf(response, scope), context.session.limits.lineBytes)) {
    readAcks(block, context.ledger, first());
    // A gateway's heartbeat is no sign that the server is writing.
    if (block.trim()) context.onAcks();
  }
}

/** Opens one full-duplex request. No row is sent until the server has accepted the first line. */
export async function streamCarrier(
  context: InsertContext,
  target: string,
  lane: InsertLane,
): Promise<Carrier> {
  const { session } = context;
  const { request, firstLine } = insertRequest(context, target, lane);
  const encoder = new TextEncoder();
  let body: ReadableStreamDefaultController<Uint8Array> | undefined;
  const closeBody = () => {
    body?.close();
    body = undefined;
  };
  const openBody = () => {
    closeBody();
    let own: typeof body;
    return new ReadableStream<Uint8Array>({
      start(controller) {
        body = own = controller;
        controller.enqueue(encoder.encode(firstLine));
      },
      cancel() {
        if (body === own) body = undefined;
      },
    });
  };

  const scope = new Scope(context.scope.signal);
  scope.onEnd(closeBody);
  if (lane.mayBeHalfDuplex) scope.setDeadline(DUPLEX_PROBE_MS, 'This fetch is not full duplex.');
  const response = await session
    .send({ ...request, body: openBody }, scope, (accepted) => accepted)
    .catch((error: unknown) => {
      scope.end(error);
      throw error;
    });
  scope.clearDeadline();

  // Rows that went by SQL in the meantime have numbers in the ledger but not in this request.
  let sent = 0;
  let offset = 0;
  let ending = false;
  const reading = takeAcks(context, response, scope, () => offset)
    .then(endedEarly, (error: unknown) => error)
    .then((reason) => (ending ? scope : context.scope).end(reason));

  return {
    route: lane.route,
    batchRows: 500,
    pipelined: true,
    send(lines, first) {
      offset = first - sent;
      sent += lines.length;
      body?.enqueue(encoder.encode(`${lines.join('\n')}\n`));
    },
    end() {
      ending = true;
      closeBody();
      scope.setDeadline(END_GRACE_MS, 'The response did not end.');
      return reading;
    },
  };
}

/** With `probe`, first sends a request with no rows, to learn whether this lane works. */
export async function batchCarrier(
  context: InsertContext,
  target: string,
  lane: InsertLane,
  probe: boolean,
): Promise<Carrier> {
  const { session, ledger } = context;
  const { request, firstLine } = insertRequest(context, target, lane);
  const post = async (lines: string[], first: number) => {
    const scope = new Scope(context.scope.signal);
    const body = firstLine + lines.map((line) => `${line}\n`).join('');
    try {
      await session.send({ ...request, body }, scope, (response) =>
        takeAcks(context, response, scope, () => first),
      );
    } finally {
      scope.end();
    }
    if (ledger.acknowledged < first + lines.length) throw endedEarly();
  };
  if (probe) await post([], 0);
  return {
    route: 'batch',
    // A browser reads no ack until its upload ends, so the acks of one request must fit in buffers.
    batchRows: 2000,
    pipelined: false,
    send: (lines, first) => void post(lines, first).catch((error: unknown) => context.scope.end(error)),
  };
}

export function sqlCarrier({ session, scope, ledger, properties, onAcks }: InsertContext): Carrier {
  return {
    route: 'sql',
    // The server takes some 20 ms a statement, and says nothing until it has run them all.
    batchRows: 25,
    pipelined: false,
    send(lines, first) {
      // With no variables, the server leaves `${…}` in a value alone.
      postKsql(
        session,
        { text: lines.join('\n') },
        { properties, signal: scope.signal, timeoutMs: Infinity },
      ).then(
        () => {
          lines.forEach((_, index) => ledger.ack(first + index));
          onAcks();
        },
        (error: unknown) => scope.end(error),
      );
    },
  };
}

function endedEarly(): ConnectionError {
  return new ConnectionError('The server ended the insert before every row was acknowledged.');
}
