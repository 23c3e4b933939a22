// The table of what replies mean, on replies recorded from ksqlDB and nginx.
import { createClient, liveTable } from 'ksqlkit';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { recording, responseOf } from '../../../test/support/recordings.ts';
import { Scope } from '../src/base/scope.ts';
import { ruleFor, ERROR_RULES } from '../src/replies/error-rules.ts';
import { classifyError, serverError } from '../src/replies/server-error.ts';
import { statusError } from '../src/session/failures.ts';

afterEach(() => vi.useRealTimers());

const respond = ({ response }) => responseOf(response.chunks, response);
const errorOf = (exchange) =>
  exchange.response.status === 200
    ? serverError(JSON.parse(/"errorMessage":(.*)\}/.exec(exchange.response.chunks.join(''))[1]), 200)
    : statusError(respond(exchange), new Scope());

// Scenario, name, our code, whether it is transient, and what else is known.
// prettier-ignore
const REPLIES = [
  ['guarded', 'wrong password', 'unauthorized', undefined, { nothingRan: true }],
  ['cluster', 'Connect refuses ksqlDB between two statements', 'unauthorized', undefined, { nothingRan: true, midRequest: true }, /Kafka Connect/],
  ['guarded', 'wrong role', 'forbidden', undefined, { nothingRan: true, midRequest: true }],
  ['guarded', 'v1: pull over the rate', 'rate_limited', 'yes'],
  ['guarded', 'one push query too many', 'rate_limited', 'until ready'],
  ['admin', 'sequence number never reached', 'unavailable', 'until ready', { nothingRan: true, midRequest: true, nodeUnavailable: true }],
  ['admin', 'unknown property', 'server_error', undefined],
  ['admin', 'unknown Accept', 'server_error', 'ambiguous', { kind: 'no such route' }],
  ['admin', 'DESCRIBE CONNECTOR NOPE;', 'server_error', undefined],
  ['queries', 'v1: print topic', 'server_error', undefined, { kind: 'no such route' }],
  ['queries', 'pull straight after create', 'unavailable', 'until ready'],
  ['inserts', 'over HTTP/1.1', 'server_error', undefined, { kind: 'no such route' }],
  ['resume', 'bad token', 'server_error', undefined],
  ['faults', 'v1: topic deleted under a push query', 'server_error', 'ambiguous'],
  ['cluster', 'a node that is starting', 'unavailable', 'until ready', { nothingRan: true, nodeUnavailable: true }],
  ['cluster', 'a node that is stopping', 'unavailable', 'until ready', { nodeUnavailable: true }],
  ['cluster', 'its peer is dead', 'unavailable', 'until ready'],
  ['cluster', 'a table whose query has not started', 'server_error', 'ambiguous', { nodeUnavailable: true, kind: 'not queryable' }],
  ['cluster', 'a key that is not yet available', 'unavailable', 'until ready'],
  ['cluster', 'a table with no hosts', 'unavailable', 'until ready'],
  ['cluster', 'a table with no lag report', 'unavailable', 'until ready'],
  ['cluster', 'unknown source', 'server_error', undefined, { kind: 'unknown name' }],
  ['cluster', 'unknown column', 'server_error', undefined, { kind: 'unknown name' }],
  ['cluster', 'unknown target', 'server_error', undefined, { kind: 'unknown name' }],
  ['cluster', 'bad property value', 'server_error', 'ambiguous'],
  ['cluster', '0.29.0: a table that is starting', 'unavailable', 'until ready'],
  ['cluster', '0.29.0: over the hourly bandwidth', 'rate_limited', 'yes'],
  ['cluster', '0.29.0: close a query', 'server_error', undefined, { kind: 'closed anyway' }],
  ['cluster', 'nginx: HTTP/1.0 upstream', 'server_error', undefined, {}, /proxy_http_version.*running/],
  ['cluster', 'nginx: a large body', 'server_error', undefined, {}, /client_max_body_size/],
  ['cluster', 'nginx: no server behind it', 'unavailable', 'yes', { nodeUnavailable: true }],
  ['cluster', 'nginx: an error of its own', 'server_error', 'yes'],
  ['cluster', 'nginx: a method that it refuses', 'server_error', undefined, { kind: 'no such route' }],
  ['cluster', 'nginx: no such location', 'server_error', 'ambiguous', { kind: 'no such route' }],
  ['cluster', 'nginx: a request that it cannot read', 'server_error', 'ambiguous'],
];

test.each(REPLIES.map((row) => [row[1], row]))(
  '%s',
  async (_, [scenario, name, code, transient, rest, message = /./]) => {
    const error = await errorOf(recording(scenario, name));
    expect(error).toMatchObject({ code, retriable: transient === 'yes' || transient === 'until ready' });
    expect(error.message).toMatch(message);
    const { nothingRan, midRequest, nodeUnavailable, kind, ...meaning } = classifyError(error);
    expect({ transient: meaning.transient, nothingRan, midRequest, nodeUnavailable, kind }).toEqual({
      transient,
      ...rest,
    });
  },
);

test('every line of the table has a recording', async () => {
  const errors = await Promise.all(REPLIES.map(([scenario, name]) => errorOf(recording(scenario, name))));
  const used = errors.map(ruleFor);
  expect(ERROR_RULES.filter((line) => !used.includes(line))).toEqual([]);
});

describe('a pull, a first open and a reconnect go by one rule', () => {
  const HEAD = '[{"header":{"queryId":"q","schema":"`K` STRING"}},\n';
  const PUSH = 'SELECT k FROM t EMIT CHANGES';
  const queryReplies = REPLIES.filter(([, , , , rest]) => !/no such route|closed/.test(rest?.kind));

  /** A client that has worked once, and whose next query is refused. `first` comes before that. */
  async function refusedOnce(refusal, ...first) {
    const replies = [() => new Response(`${HEAD}]`), ...first, () => respond(refusal)];
    const good = () => new Response(`${HEAD}{"row":{"columns":["a"]}},\n{"finalMessage":"Limit Reached"}]`);
    const fetch = async (url) =>
      url.endsWith('/query-stream') ? (replies.shift() ?? good)() : Response.json([]);
    const ksql = createClient({ url: 'http://ksql', fetch, retry: { initialDelayMs: 1 } });
    await ksql.executeQuery('SELECT k FROM t');
    return ksql;
  }

  test.each(queryReplies.filter(([s, n]) => recording(s, n).response.status !== 200))(
    '%s: %s',
    async (scenario, name, _, transient) => {
      const refusal = recording(scenario, name);
      const reconnect = { initialDelayMs: 1 };
      const succeeds = (promise) =>
        promise.then(
          () => true,
          () => false,
        );

      const pull = await succeeds((await refusedOnce(refusal)).executeQuery('SELECT k FROM t'));
      const table = liveTable(await refusedOnce(refusal), PUSH, { key: 'K', reconnect });
      await vi.waitUntil(() => table.state !== 'connecting', { interval: 2, timeout: 20_000 });
      const firstOpen = table.columns.length > 0;
      const stream = await (
        await refusedOnce(refusal, () => new Response(HEAD))
      ).streamQuery(PUSH, { reconnect });
      const reopen = await succeeds(stream.poll());
      await Promise.all([table.close(), stream.close()]);
      expect({ pull, firstOpen, reopen }).toEqual({
        pull: !!transient,
        firstOpen: !!transient,
        reopen: !!transient,
      });
    },
  );
});

describe('a table that is not ready', () => {
  const slow = (options) => {
    const readyAt = Date.now() + 20_000;
    // The same vague 500 as for a bad property comes among the others.
    let calls = 0;
    const fetch = async () =>
      respond(
        Date.now() < readyAt
          ? recording('cluster', calls++ === 4 ? 'bad property value' : 'a table with no hosts')
          : recording('queries', 'v1: pull by key'),
      );
    return createClient({ url: 'http://ksql', fetch, ...options })
      .executeQuery('SELECT 1')
      .then(
        ({ rows }) => rows.length,
        ({ code }) => code,
      );
  };

  test('is waited for as long as timeoutMs allows, unless retry is set', async () => {
    vi.useFakeTimers();
    const results = Promise.all([slow(), slow({ timeoutMs: 10_000 }), slow({ retry: { maxRetries: 5 } })]);
    await vi.advanceTimersByTimeAsync(22_000);
    expect(await results).toEqual([1, 'unavailable', 'unavailable']);
  });
});
