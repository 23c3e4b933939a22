import { ConnectionError } from '../base/errors.ts';
import { isClosedError, type Scope } from '../base/scope.ts';
import type { Session } from '../session/session.ts';
import { sql } from '../sql/tag.ts';
import { chunksOf, lineBlocks, linesOf } from '../transport/body.ts';
import { DELIMITED } from '../transport/headers.ts';
import { clause } from './clause.ts';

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

/** Has no time-out, because the server sends nothing, not even a status, before the first record. */
export function printTopic(
  session: Session,
  name: string,
  options: PrintTopicOptions,
  onEnd: (error?: unknown) => void,
): AsyncGenerator<string, void> {
  const { fromBeginning, interval, limit, signal } = options;
  const from = sql.unsafe(fromBeginning ? ' FROM BEGINNING' : '');
  const { text } = sql`PRINT ${name}${from}${clause('INTERVAL', interval)}${clause('LIMIT', limit)};`;
  const body = JSON.stringify({ sql: text, properties: session.settings({}).properties });

  async function* lines(scope: Scope): AsyncGenerator<string, void> {
    try {
      const request = { path: '/query-stream', body, accept: DELIMITED, read: true };
      const response = await session.send(request, scope, (it) => it);
      let count = 0;
      for await (const block of lineBlocks(chunksOf(response, scope), session.limits.lineBytes)) {
        if (!block.endsWith('\n')) throw new ConnectionError('PRINT stopped in the middle of a line.');
        for (const line of linesOf(block)) {
          scope.signal.throwIfAborted();
          if (line.startsWith('rowtime: ')) count++;
          yield line;
        }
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
