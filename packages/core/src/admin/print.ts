import { ConnectionError } from '../base/errors.ts';
import { isClosedError, type Scope } from '../base/scope.ts';
import { classifyError, ServerError } from '../replies/server-error.ts';
import type { Session } from '../session/session.ts';
import { sql } from '../sql/tag.ts';
import { chunksOf, lineTooLong, type ReadChunk } from '../transport/body.ts';
import { DELIMITED } from '../transport/headers.ts';
import { textOf } from '../transport/text.ts';
import { clause } from './clause.ts';
import { endsRecord, printLineReader } from './print-lines.ts';

export interface PrintTopicOptions {
  /** Default false, which prints only new records. */
  fromBeginning?: boolean;
  /** Prints one record in every so many. Default 1. */
  interval?: number;
  /** Ends after this many records. By default it never ends. */
  limit?: number;
  /** Aborting throws the signal's reason from the loop. */
  signal?: AbortSignal;
}

/** There is no time-out, because the server may send nothing, not even a status, before the first record. */
export function printTopic(
  session: Session,
  name: string,
  options: PrintTopicOptions,
  onEnd: (error?: unknown) => void,
): AsyncGenerator<string, void> {
  const { fromBeginning, interval, limit, signal } = options;
  const print = sql`PRINT ${name}${sql.unsafe(fromBeginning ? ' FROM BEGINNING' : '')}`;
  const clauses = sql`${clause('INTERVAL', interval)}${clause('LIMIT', limit)}`;

  async function* lines(scope: Scope): AsyncGenerator<string, void> {
    try {
      const { read, serverAppliesClauses } = await open(session, print.text, clauses.text, scope);
      const step = serverAppliesClauses ? 1 : (interval ?? 1);
      const kindOf = printLineReader();
      let received = 0;
      let printed = 0;
      for await (const line of readLines(read, session.limits.lineBytes)) {
        scope.throwIfEnded();
        const kind = kindOf(line);
        if (kind === 'filler') continue;
        if (kind === 'other') throw new ServerError(line, { status: 200 });
        if (kind === 'record') received++;
        if ((received - 1) % step !== 0) continue;
        yield line;
        if (endsRecord(line) && ++printed === limit) return;
      }
      throw new ConnectionError('The server ended PRINT early.', { code: 'query_ended' });
    } catch (error) {
      onEnd(error);
      if (!isClosedError(error)) throw error;
    } finally {
      onEnd();
      scope.end();
    }
  }
  return lines(session.scope(signal));
}

/**
 * Starts PRINT on `/query`, or else on `/query-stream`. ksqlDB refuses `/query` over HTTP/2, and also refuses
 * an unknown property there.
 *
 * `/query-stream` sends records in batches of 200. At the end of each batch it drops the rest of the current
 * Kafka poll, and restarts its counts for INTERVAL and LIMIT. So it is told to poll one record at a time, and
 * the caller applies those clauses.
 */
async function open(session: Session, print: string, clauses: string, scope: Scope) {
  const { properties } = session.settings({});
  const send = (path: string, body: object, accept?: string) =>
    session.send({ path, body: JSON.stringify(body), accept, read: true }, scope, (response, attempt) =>
      chunksOf(response, attempt),
    );
  try {
    const read = await send('/query', { ksql: `${print}${clauses};`, streamsProperties: properties });
    return { read, serverAppliesClauses: true };
  } catch (error) {
    const isBadProperty = error instanceof ServerError && /Not recognizable as ksql/.test(error.message);
    if (classifyError(error).kind !== 'no such route' && !isBadProperty) throw error;
    const body = { sql: `${print};`, properties: { ...properties, 'max.poll.records': 1 } };
    return { read: await send('/query-stream', body, DELIMITED), serverAppliesClauses: false };
  }
}

async function* readLines(read: ReadChunk, maxLength: number): AsyncGenerator<string, void> {
  let rest = '';
  for await (const text of textOf(read)) {
    const lines = text.split('\n');
    lines[0] = rest + (lines[0] ?? '');
    if (lines.some((line) => line.length > maxLength)) throw lineTooLong(maxLength);
    rest = lines.pop() ?? '';
    yield* lines;
  }
  if (rest) throw new ConnectionError('PRINT stopped in the middle of a line.');
}
