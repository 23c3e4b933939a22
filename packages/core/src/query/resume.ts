import { ConnectionError, UsageError } from '../base/errors.ts';
import { mergeProperties } from '../base/properties.ts';
import { keyword, tokenize } from '../sql/lexer.ts';
import type { QueryFrame, Header } from './frames.ts';
import type { QueryRequest } from './request.ts';
import type { StreamEvent } from './stream.ts';
import { DeliveredRows, HeldRows } from './resume-duplicates.ts';

/** How long rows wait for the token of another node, which follows its rows at once. */
const PATIENCE_MS = 1000;

/** The place that a resumable query has reached, as a continuation token. */
export class Checkpoint {
  token: string | undefined;
  readonly #history = new DeliveredRows<unknown>();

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
      ...mergeProperties<object>({ 'auto.offset.reset': 'latest' }, body.properties as object),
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

  /** Keeps rows back until a token accounts for them, and gives the two together. */
  async *hold<R>(frames: AsyncIterator<QueryFrame<R>>): AsyncGenerator<StreamEvent<R>, void> {
    const held = new HeldRows<R>(this.token, this.#history as DeliveredRows<R>);
    const release = () => {
      this.token = held.token;
      return held.release();
    };
    let overdue: Promise<void> | undefined;
    let timer: ReturnType<typeof setTimeout> | undefined;
    try {
      for (let next = frames.next(); ;) {
        const result = await (overdue ? Promise.race([next, overdue]) : next);
        if (result?.done)
          throw new UsageError('resume cannot be used with this LIMIT. Break out of the loop instead.');
        const frame = result?.value;
        if (frame?.type === 'rows') held.addRows(frame.rows);
        else if (frame && frame.type !== 'token') yield frame;
        else if (frame && !held.addToken(frame.token))
          overdue ??= new Promise((resolve) => (timer = setTimeout(resolve, PATIENCE_MS)));
        else {
          clearTimeout(timer);
          overdue = undefined;
          yield* release();
        }
        if (result) next = frames.next();
      }
    } catch (error) {
      // The next connection starts from the last token given out, and so brings the held rows again. With no
      // token it would not. Nor is it trusted to, when the server has been repeating itself.
      if (overdue && held.hasRepeats) yield* release();
      if (!this.token) yield { type: 'rows', rows: held.rows };
      throw error;
    } finally {
      clearTimeout(timer);
    }
  }
}
