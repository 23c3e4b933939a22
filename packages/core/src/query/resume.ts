import { ProtocolError, UsageError } from '../errors.ts';
import type { Frame, Header } from './frames.ts';
import type { QueryRequest } from './request.ts';
import type { FeedEvent } from './stream.ts';

/** The server sends a token for each poll of Kafka, which is 500 records unless it is set otherwise. */
const MAX_HELD_ROWS = 100_000;

/** The place that a resumable query has reached, as a continuation token. */
export class Checkpoint {
  token: string | undefined;

  constructor(resume: true | string) {
    if (resume !== true) this.token = resume;
  }

  /** The request that continues from here. */
  request(request: QueryRequest): QueryRequest {
    const { body } = request;
    const properties = {
      'auto.offset.reset': 'latest',
      ...(body.properties as object),
      'ksql.query.push.v2.enabled': true,
      'ksql.query.push.v2.continuation.tokens.enabled': true,
    };
    const requestProperties = this.token && { 'request.ksql.query.push.continuation.token': this.token };
    return { ...request, body: { ...body, properties, requestProperties } };
  }

  /** A query that does not qualify runs as an ordinary one, and only its id shows that. */
  check({ queryId }: Header): void {
    if (queryId?.startsWith('SCALABLE_PUSH_QUERY_')) return;
    throw new UsageError(
      "resume needs a push query from 'latest', with no GROUP BY, window or join, on the output of one " +
        'persistent query, and a server with ksql.query.push.v2.registry.installed=true.',
    );
  }

  /** Keeps each batch back until its token is in, and gives the two together. */
  async *hold<R>(frames: AsyncIterable<Frame<R>>): AsyncGenerator<FeedEvent<R>, void> {
    let rows: R[] = [];
    try {
      for await (const frame of frames) {
        if (frame.type === 'token') {
          yield { type: 'rows', rows, token: (this.token = frame.token) };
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
    } catch (error) {
      // A token brings the held rows again. Without one, nothing would.
      if (!this.token) yield { type: 'rows', rows };
      throw error;
    }
    yield { type: 'rows', rows };
  }
}
