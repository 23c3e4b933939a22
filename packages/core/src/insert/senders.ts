// One sender for each route. A sender records acks in the tracker, and reports to the insert through its context.
import { ConnectionError } from '../base/errors.ts';
import { Scope } from '../base/scope.ts';
import { postKsql } from '../session/ksql.ts';
import type { Properties } from '../session/options.ts';
import type { HttpRequest } from '../session/request.ts';
import type { Session } from '../session/session.ts';
import { chunksOf, lineBlocks } from '../transport/body.ts';
import { DELIMITED } from '../transport/headers.ts';
import type { InsertTransport, Reply } from '../transport/transport.ts';
import { readAcks } from './read-acks.ts';
import type { AckTracker } from './ack-tracker.ts';

export type InsertRoute = 'stream' | 'websocket' | 'batch' | 'sql';

export interface InsertContext {
  readonly session: Session;
  readonly scope: Scope;
  readonly tracker: AckTracker;
  readonly properties: Properties;
  /** Called after acks have been recorded. */
  readonly onAcks: () => void;
  /** Called when the sender has failed and can send no more rows. */
  readonly onFailure: (error: unknown) => void;
}

export interface Sender {
  readonly route: InsertRoute;
  /** The most rows in one `send`. */
  readonly batchRows: number;
  /** Whether `send` may be called while earlier rows await their acks. */
  readonly pipelined: boolean;
  /** Sends the rows numbered from `first`. */
  send(lines: string[], first: number): void;
  /** Called once every row is acknowledged, to end the request cleanly. Never rejects. */
  end?(): Promise<void>;
}

/** The default of nginx's `client_max_body_size`. */
const NGINX_BODY_LIMIT = 2 ** 20;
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
    // A request with no rows writes nothing, so it is always safe to repeat on another node.
    read: empty,
    protocolProbe: empty,
  };
  return { request, firstLine: `${JSON.stringify({ target, properties })}\n` };
}

/** Records the acks of a response. `first` returns the insert's number for the row that the server numbers 0. */
async function receiveAcks(
  context: InsertContext,
  response: Reply,
  scope: Scope,
  first: () => number,
): Promise<void> {
  for await (const block of lineBlocks(chunksOf(response, scope), context.session.limits.lineBytes)) {
    readAcks(block, context.tracker, first());
    // A blank line is a gateway's heartbeat. It must not restart the time-out for acks.
    if (block.trim()) context.onAcks();
  }
}

/** Opens one full-duplex request, which lasts as long as `scope`. No row is sent until the server has accepted the first line. */
export async function streamSender(
  context: InsertContext,
  target: string,
  transport: InsertTransport,
  scope = new Scope(context.scope),
): Promise<Sender> {
  const { session } = context;
  const { request, firstLine } = insertRequest(context, target, transport, true);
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

  // The tracker also numbers rows that other senders wrote. `offset` maps this request's numbers to the tracker's.
  let sent = 0;
  let offset = 0;
  let bytes = 0;
  let ending = false;
  const reading = receiveAcks(context, response, scope, () => offset)
    .then(endedEarly, (error: unknown) => error)
    .then((reason) => {
      scope.end(reason);
      if (ending) return;
      // Once the response has begun, a proxy can reject an oversized body only by closing the connection.
      const mayBeTooLong = bytes > NGINX_BODY_LIMIT || response.headers.get('server')?.startsWith('nginx');
      if (reason instanceof ConnectionError && mayBeTooLong && !reason.message.includes('nginx'))
        reason.message += ' (a proxy may limit the size of a request: in nginx, raise client_max_body_size)';
      context.onFailure(reason);
    });

  return {
    route: transport.route,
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

/** Sends one complete request, and waits for its acks. With no rows, it tests whether the route works. */
export async function postRows(
  context: InsertContext,
  target: string,
  transport: InsertTransport,
  lines: string[] = [],
  first = 0,
): Promise<void> {
  const { request, firstLine } = insertRequest(context, target, transport, lines.length === 0);
  const scope = new Scope(context.scope);
  const body = firstLine + lines.map((line) => `${line}\n`).join('');
  try {
    // The acks are read outside `send`, because `send` would retry on some errors and write the rows twice.
    const response = await context.session.send({ ...request, body }, scope, (accepted) => accepted);
    await receiveAcks(context, response, scope, () => first);
  } finally {
    scope.end();
  }
  if (context.tracker.acknowledged < first + lines.length) throw endedEarly();
}

export function batchSender(context: InsertContext, target: string, transport: InsertTransport): Sender {
  return {
    route: 'batch',
    // A browser reads no ack until its upload ends, so the acks of one request must fit in buffers.
    batchRows: 2000,
    pipelined: false,
    send: (lines, first) => void postRows(context, target, transport, lines, first).catch(context.onFailure),
  };
}

export function sqlSender(context: InsertContext): Sender {
  const { session, scope, tracker, properties, onAcks, onFailure } = context;
  return {
    route: 'sql',
    // The server takes about 20 ms a statement, and replies only after the last one.
    batchRows: 25,
    pipelined: false,
    send(lines, first) {
      // Send no variables, or the server would expand `${…}` inside values.
      postKsql(
        session,
        { text: lines.join('\n') },
        { properties, signal: scope.signal, timeoutMs: Infinity },
      ).then(() => {
        lines.forEach((_, index) => tracker.ack(first + index));
        onAcks();
      }, onFailure);
    },
  };
}

function endedEarly(): ConnectionError {
  return new ConnectionError('The server ended the insert before every row was acknowledged.');
}
