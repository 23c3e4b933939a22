// The ways that encoded rows travel. Each enters acks in the ledger, and reports to the insert through its context.
import { ConnectionError } from '../base/errors.ts';
import { Scope } from '../base/scope.ts';
import { postKsql } from '../session/ksql.ts';
import type { Properties } from '../session/options.ts';
import type { HttpRequest } from '../session/request.ts';
import type { Session } from '../session/session.ts';
import { chunksOf, lineBlocks } from '../transport/body.ts';
import { DELIMITED } from '../transport/headers.ts';
import type { InsertTransport, Reply } from '../transport/transport.ts';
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
  /** Called when the carrier can take no more rows. */
  readonly onFailure: (error: unknown) => void;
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

/** The default of nginx's `client_max_body_size`. */
const USUAL_BODY_LIMIT = 2 ** 20;
const END_GRACE_MS = 1000;

function insertRequest(
  { properties }: InsertContext,
  target: string,
  { fetch }: InsertTransport,
  empty: boolean,
) {
  const request: HttpRequest = {
    path: '/inserts-stream',
    accept: DELIMITED,
    fetch,
    push: true,
    validationSql: `DESCRIBE ${target};`,
    // A request that holds no row yet can go to another node, whatever became of it on this one.
    read: empty,
    protocolProbe: empty,
  };
  return { request, firstLine: `${JSON.stringify({ target, properties })}\n` };
}

/** Enters the acks of a response in the ledger. `first` gives the row that the server counts as 0. */
async function takeAcks(
  context: InsertContext,
  response: Reply,
  scope: Scope,
  first: () => number,
): Promise<void> {
  for await (const block of lineBlocks(chunksOf(response, scope), context.session.limits.lineBytes)) {
    readAcks(block, context.ledger, first());
    // A gateway's heartbeat is no sign that the server is writing.
    if (block.trim()) context.onAcks();
  }
}

/** Opens one full-duplex request, which lasts as long as `scope`. No row is sent until the server has accepted the first line. */
export async function streamCarrier(
  context: InsertContext,
  target: string,
  lane: InsertTransport,
  scope = new Scope(context.scope),
): Promise<Carrier> {
  const { session } = context;
  const { request, firstLine } = insertRequest(context, target, lane, true);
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

  scope.onEnd(closeBody);
  const response = await session
    .send({ ...request, body: openBody }, scope, (accepted) => accepted)
    .catch((error: unknown) => {
      scope.end(error);
      throw error;
    });

  // Rows that went by SQL in the meantime have numbers in the ledger but not in this request.
  let sent = 0;
  let offset = 0;
  let bytes = 0;
  let ending = false;
  const reading = takeAcks(context, response, scope, () => offset)
    .then(endedEarly, (error: unknown) => error)
    .then((reason) => {
      scope.end(reason);
      if (ending) return;
      // Once its response has begun, a proxy can refuse a body only by hanging up.
      const mayBeTooLong = bytes > USUAL_BODY_LIMIT || response.headers.get('server')?.startsWith('nginx');
      if (reason instanceof ConnectionError && mayBeTooLong && !reason.message.includes('nginx'))
        reason.message += ' (a proxy may limit the size of a request: in nginx, raise client_max_body_size)';
      context.onFailure(reason);
    });

  return {
    route: lane.route,
    batchRows: 500,
    pipelined: true,
    send(lines, first) {
      offset = first - sent;
      sent += lines.length;
      const chunk = encoder.encode(`${lines.join('\n')}\n`);
      bytes += chunk.length;
      body?.enqueue(chunk);
    },
    end() {
      ending = true;
      closeBody();
      scope.setDeadline(END_GRACE_MS, 'The response did not end.');
      return reading;
    },
  };
}

/** Sends one complete request, and waits for its acks. With no rows, it only shows that the lane works. */
export async function postRows(
  context: InsertContext,
  target: string,
  lane: InsertTransport,
  lines: string[] = [],
  first = 0,
): Promise<void> {
  const { request, firstLine } = insertRequest(context, target, lane, lines.length === 0);
  const scope = new Scope(context.scope);
  const body = firstLine + lines.map((line) => `${line}\n`).join('');
  try {
    // The acks are read outside `send`, so that no error among them can make it send the rows again.
    const response = await context.session.send({ ...request, body }, scope, (accepted) => accepted);
    await takeAcks(context, response, scope, () => first);
  } finally {
    scope.end();
  }
  if (context.ledger.acknowledged < first + lines.length) throw endedEarly();
}

export function batchCarrier(context: InsertContext, target: string, lane: InsertTransport): Carrier {
  return {
    route: 'batch',
    // A browser reads no ack until its upload ends, so the acks of one request must fit in buffers.
    batchRows: 2000,
    pipelined: false,
    send: (lines, first) => void postRows(context, target, lane, lines, first).catch(context.onFailure),
  };
}

export function sqlCarrier(context: InsertContext): Carrier {
  const { session, scope, ledger, properties, onAcks, onFailure } = context;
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
      ).then(() => {
        lines.forEach((_, index) => ledger.ack(first + index));
        onAcks();
      }, onFailure);
    },
  };
}

function endedEarly(): ConnectionError {
  return new ConnectionError('The server ended the insert before every row was acknowledged.');
}
