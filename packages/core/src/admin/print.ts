import { ConnectionError, UsageError } from '../base/errors.ts';
import { isClosedError, type Scope } from '../base/scope.ts';
import { classifyError, ServerError } from '../replies/server-error.ts';
import type { Session } from '../session/session.ts';
import { sql } from '../sql/tag.ts';
import { chunksOf, lineTooLong, type ReadChunk } from '../transport/body.ts';
import { DELIMITED } from '../transport/headers.ts';
import { textOf } from '../transport/text.ts';
import { clause } from './clause.ts';
import { printLineReader } from './print-lines.ts';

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

/** After this many records, `/query-stream` throws away the rest of each poll of Kafka. */
const SAFE_RECORDS = 200;

/** Has no time-out, because the server may send nothing, not even a status, before the first record. */
export function printTopic(
  session: Session,
  name: string,
  options: PrintTopicOptions,
  onEnd: (error?: unknown) => void,
): AsyncGenerator<string, void> {
  const { fromBeginning, interval, limit, signal } = options;
  const from = sql.unsafe(fromBeginning ? ' FROM BEGINNING' : '');
  const { text } = sql`PRINT ${name}${from}${clause('INTERVAL', interval)}${clause('LIMIT', limit)};`;

  async function* lines(scope: Scope): AsyncGenerator<string, void> {
    try {
      const { read, most } = await open(session, text, scope);
      let count = 0;
      const kindOf = printLineReader();
      for await (const line of linesOf(read, session.limits.lineBytes)) {
        scope.throwIfEnded();
        const kind = kindOf(line);
        if (kind === 'filler') continue;
        if (kind === 'other') throw new ServerError(line, { status: 200 });
        if (kind === 'record' && ++count > most) throw tooMany();
        yield line;
      }
      if (count < (limit ?? Infinity))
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

/** `/query` loses nothing, but ksqlDB refuses it over HTTP/2. `most` is how many records can be trusted. */
async function open(
  session: Session,
  text: string,
  scope: Scope,
): Promise<{ read: ReadChunk; most: number }> {
  const { properties } = session.settings({});
  const send = (path: string, body: object, most: number, accept?: string) =>
    session.send({ path, body: JSON.stringify(body), accept, read: true }, scope, (response, attempt) => ({
      read: chunksOf(response, attempt),
      most,
    }));
  return send('/query', { ksql: text, streamsProperties: properties }, Infinity).catch((error: unknown) => {
    if (classifyError(error).kind !== 'no such route') throw error;
    return send('/query-stream', { sql: text, properties }, SAFE_RECORDS, DELIMITED);
  });
}

async function* linesOf(read: ReadChunk, maxLength: number): AsyncGenerator<string, void> {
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

function tooMany(): UsageError {
  return new UsageError(
    `Over HTTP/2, ksqlDB drops records of a PRINT after the first ${SAFE_RECORDS}. Go through a gateway, or HTTP/1.1.`,
    { code: 'too_many_rows' },
  );
}
