import { ConnectionError, ProtocolError, UsageError } from '../base/errors.ts';
import { keyword, tokenize } from '../sql/lexer.ts';
import { fingerprint } from '../values/fingerprint.ts';
import type { Frame, Header } from './frames.ts';
import type { QueryRequest } from './request.ts';
import type { FeedEvent } from './stream.ts';

/** The server sends a token for each poll of Kafka, which is 500 records unless it is set otherwise. */
const MAX_HELD_ROWS = 100_000;
/** How far back a repeat is looked for. */
const RECENT_ROWS = 2000;

/** The place that a resumable query has reached, as a continuation token. */
export class Checkpoint {
  token: string | undefined;

  constructor(resume: true | string) {
    if (resume !== true) this.token = resume;
  }

  /** The request that continues from here. */
  request(request: QueryRequest): QueryRequest {
    const { body, limit } = request;
    let sql = body.sql as string | undefined;
    // The server counts each token as a row, and so would stop early. `reconnecting` keeps the count.
    if (sql && limit < Infinity)
      sql = `${sql.slice(0, [...tokenize(sql)].findLast((token) => keyword(token) === 'LIMIT')?.start)};`;
    const properties = {
      'auto.offset.reset': 'latest',
      ...(body.properties as object),
      'ksql.query.push.v2.enabled': true,
      'ksql.query.push.v2.continuation.tokens.enabled': true,
    };
    const requestProperties = this.token && { 'request.ksql.query.push.continuation.token': this.token };
    return { ...request, body: { ...body, sql, properties, requestProperties } };
  }

  /** A query that does not qualify runs as an ordinary one, and only its id shows that. */
  check({ queryId }: Header, previous: Header | undefined): void {
    if (queryId?.startsWith('SCALABLE_PUSH_QUERY_')) return;
    // One that qualified before stops doing so while the server shuts down.
    throw new (previous ? ConnectionError : UsageError)(
      "resume needs a push query from 'latest', with no GROUP BY, window or join, on the output of one " +
        'persistent query, and a server with ksql.query.push.v2.registry.installed=true.',
    );
  }

  /** Keeps each batch back until its token is in, and gives the two together. */
  async *hold<R>(frames: AsyncIterable<Frame<R>>): AsyncGenerator<FeedEvent<R>, void> {
    let rows: R[] = [];
    let recent: R[] = [];
    try {
      for await (const frame of frames) {
        if (frame.type === 'token') {
          const fresh = withoutRepeats(rows, recent, frame.token);
          if (!fresh) yield { type: 'gap' };
          if (recent.length > 2 * RECENT_ROWS) recent = recent.slice(-RECENT_ROWS);
          for (const row of rows) recent.push(row);
          yield { type: 'rows', rows: fresh ?? rows, token: (this.token = frame.token) };
          rows = [];
        } else if (frame.type === 'delete') {
          yield frame;
        } else {
          for (const row of frame.rows) rows.push(row);
          if (rows.length > MAX_HELD_ROWS) {
            throw new ProtocolError(`Over ${MAX_HELD_ROWS} rows came with no continuation token.`, {
              code: 'limit_exceeded',
            });
          }
        }
      }
      throw new UsageError('resume cannot be used with this LIMIT. Break out of the loop instead.');
    } catch (error) {
      // A token brings the held rows again. Without one, nothing would.
      if (!this.token) yield { type: 'rows', rows };
      throw error;
    }
  }
}

/**
 * A resumed query has a consumer of its own until it has caught up. When the server moves it to the
 * shared one, it may send rows twice, and a batch then has more rows than its token covers records.
 * Gives undefined if it is not certain which they are.
 */
function withoutRepeats<R>(rows: R[], recent: R[], token: string): R[] | undefined {
  const records = recordsIn(token);
  if (!(records < rows.length)) return rows;
  const seen = new Set(recent.map(fingerprint));
  const fresh = records ? rows.filter((row) => !seen.has(fingerprint(row))) : [];
  return fresh.length === records ? fresh : undefined;
}

/** A token is the start and end offsets of each partition. NaN for one in any other form. */
function recordsIn(token: string): number {
  try {
    const { s, e } = JSON.parse(atob(token)) as Record<'s' | 'e', { o: number[] }>;
    return e.o.reduce((sum, end, partition) => sum + end - (s.o[partition] ?? NaN), 0);
  } catch {
    return NaN;
  }
}
