import { ConnectionError, UsageError } from '../base/errors.ts';
import { mergeProperties } from '../base/properties.ts';
import type { QueryFrame, Header } from './frames.ts';
import type { QueryRequest } from './request.ts';
import type { StreamEvent } from './stream.ts';
import { DeliveredRows, HeldRows } from './resume-duplicates.ts';

/** How long held rows wait for another node's token. A node sends its token straight after its rows. */
const TOKEN_WAIT_MS = 1000;

/** The position that a resumable query has reached, as a continuation token. */
export class Checkpoint {
  token: string | undefined;
  readonly #delivered = new DeliveredRows<unknown>();

  constructor(resume: true | string) {
    if (resume !== true) this.token = resume;
  }

  /** Adds to a request what makes the query resumable, and the token to continue from. */
  request(request: QueryRequest): QueryRequest {
    const { body } = request;
    // The server counts each token as a row, and so would stop early. `reconnecting` applies the LIMIT instead.
    const sql = request.sqlWithoutLimit ?? body.sql;
    const properties = {
      ...mergeProperties<object>({ 'auto.offset.reset': 'latest' }, body.properties as object),
      'ksql.query.push.v2.enabled': true,
      'ksql.query.push.v2.continuation.tokens.enabled': true,
    };
    const requestProperties = this.token && { 'request.ksql.query.push.continuation.token': this.token };
    return { ...request, body: { ...body, sql, properties, requestProperties } };
  }

  /**
   * Throws if the query is not resumable. The server runs such a query as an ordinary one, which shows only
   * in its id.
   */
  check({ queryId }: Header, previous: Header | undefined): void {
    if (queryId?.startsWith('SCALABLE_PUSH_QUERY_')) return;
    // A query that was resumable stops being so while the server shuts down, so that case is retried.
    throw new (previous ? ConnectionError : UsageError)(
      "resume needs a push query from 'latest', with no GROUP BY, window or join, on the output of one " +
        'persistent query, and a server with ksql.query.push.v2.registry.installed=true.',
    );
  }

  /** Holds rows back until a token covers them, and then yields the rows together with that token. */
  async *hold<R>(frames: AsyncIterator<QueryFrame<R>>): AsyncGenerator<StreamEvent<R>, void> {
    const held = new HeldRows<R>(this.token, this.#delivered as DeliveredRows<R>);
    const release = () => {
      this.token = held.token;
      return held.release();
    };
    let tokenTimeout: Promise<void> | undefined;
    let timer: ReturnType<typeof setTimeout> | undefined;
    try {
      for (let next = frames.next(); ;) {
        const result = await (tokenTimeout ? Promise.race([next, tokenTimeout]) : next);
        if (result?.done)
          throw new UsageError('resume cannot be used with this LIMIT. Break out of the loop instead.');
        const frame = result?.value;
        if (frame?.type === 'rows') held.addRows(frame.rows);
        else if (frame && frame.type !== 'token') yield frame;
        else if (frame && !held.addToken(frame.token))
          tokenTimeout ??= new Promise((resolve) => (timer = setTimeout(resolve, TOKEN_WAIT_MS)));
        else {
          clearTimeout(timer);
          tokenTimeout = undefined;
          yield* release();
        }
        if (result) next = frames.next();
      }
    } catch (error) {
      // The next connection starts from the last token that was yielded, so it sends the held rows again and
      // they can be dropped. There are two exceptions: the server has been sending duplicates, or there is no
      // token yet.
      if (tokenTimeout && held.hasDuplicates) yield* release();
      if (!this.token) yield { type: 'rows', rows: held.rows };
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }
}
