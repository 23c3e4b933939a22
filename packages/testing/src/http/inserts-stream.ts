import * as v from 'valibot';
import { insertJson, unknownTarget, WINDOWED_TARGET } from '../engine/insert.ts';
import type { Source } from '../engine/source.ts';
import { ApiError, UnsupportedError } from '../errors.ts';
import { parseObject, processingError, readName } from '../values/read-json.ts';
import { stringify } from '../values/write-json.ts';
import { sleep, Notifier } from '../waiting.ts';
import * as http from './exchange.ts';
import { DELIMITED } from './formats.ts';

/** Reading rows pauses while more than this many characters of acks are unread. */
const MAX_UNREAD = 1 << 20;
/** Yield to the event loop after this many rows. Through `server.fetch`, a fast sender would starve timers and I/O. */
const ROWS_BETWEEN_YIELDS = 2000;

/** `POST /inserts-stream` */
export async function insertsStream(exchange: http.Exchange): Promise<http.Reply> {
  if ((exchange.httpVersion ?? '2') !== '2')
    throw new ApiError('This endpoint is only available when using HTTP2', 40004);
  const contentType = http.negotiate(exchange.headers, [DELIMITED, 'application/json']);
  if (!contentType) return http.NOT_FOUND;
  if (contentType !== DELIMITED) throw new UnsupportedError('Acknowledging inserts in a JSON array');
  const batches = readLines(exchange);
  const [first = '', ...rows] = (await batches.next()).value ?? [];
  const name = readName(http.parseJson(first, v.object({ target: v.string() })).target);
  const source = exchange.catalog.source(name, unknownTarget(name));
  if (source.window) throw new ApiError(WINDOWED_TARGET);
  return { body: acknowledge(source, rows, batches, exchange.signal) };
}

/** The whole lines of each chunk. */
async function* readLines(exchange: http.Exchange): AsyncGenerator<string[], undefined> {
  let rest = '';
  for await (const text of http.readText(exchange)) {
    const lines = text.split('\n');
    lines[0] = rest + (lines[0] ?? '');
    rest = lines.pop() ?? '';
    for (let at = 0; at < lines.length; at += ROWS_BETWEEN_YIELDS)
      yield lines.slice(at, at + ROWS_BETWEEN_YIELDS);
  }
  if (rest) yield [rest];
}

/** Rows are written as they come, whether or not anyone is reading the acks yet. */
function acknowledge(
  source: Source,
  first: string[],
  batches: AsyncIterator<string[], undefined>,
  signal: AbortSignal,
): AsyncIterator<string, void> {
  const notifier = new Notifier();
  signal.addEventListener('abort', notifier.notify);
  let unread = '';
  let finished = false;

  async function pump(): Promise<void> {
    let [seq, yieldedAt] = [0, 0];
    for (
      let lines: string[] | undefined = first;
      lines && !signal.aborted;
      lines = (await batches.next()).value
    ) {
      const { text, failed } = insertBatch(source, lines, seq);
      seq += lines.length;
      unread += text;
      if (failed) return;
      notifier.notify();
      await roomForAcks();
      if (seq - yieldedAt < ROWS_BETWEEN_YIELDS) continue;
      yieldedAt = seq;
      await sleep(0);
    }
  }
  async function roomForAcks(): Promise<void> {
    while (unread.length > MAX_UNREAD && !signal.aborted) await notifier.wait();
  }

  const pumped = pump().finally(() => {
    finished = true;
    notifier.notify();
  });
  pumped.catch(() => undefined);
  return {
    async next() {
      while (!unread && !finished) await notifier.wait();
      const value = unread;
      unread = '';
      notifier.notify();
      return value ? { value } : { done: true, value: await pumped.then(() => undefined) };
    },
  };
}

/** As in ksqlDB, one bad row suppresses the acks of its whole batch, although the other rows are written. */
function insertBatch(source: Source, lines: string[], firstSeq: number): { text: string; failed: boolean } {
  const acks: { seq: number; partition: number }[] = [];
  let failure: string | undefined;
  const fail = (seq: number, { message, code }: ApiError) => {
    failure ??= `${stringify({ '@type': 'InsertError', status: 'error', seq, message, error_code: code })}\n`;
  };
  for (const [at, line] of lines.entries()) {
    const seq = firstSeq + at;
    const object = parseObject(line);
    if (!object) {
      fail(seq, new ApiError('Invalid JSON in inserts stream', 40000));
      break;
    }
    try {
      acks.push({ seq, partition: insertJson(source, object) });
    } catch (error) {
      fail(seq, error instanceof ApiError ? error : processingError());
    }
  }
  acks.sort((a, b) => a.partition - b.partition);
  return {
    text: failure ?? acks.map(({ seq }) => `{"seq":${seq},"status":"ok"}\n`).join(''),
    failed: !!failure,
  };
}
