// The read client of a browser, which loads some of its code on first use. test/runtimes/dashboard.spec.js has the
// cases that need a real browser.
import { ConnectionError, liveTable, namedQuery } from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { expect, onTestFinished, test, vi } from 'vitest';
import { OnDemand } from '../src/base/on-demand.ts';
import { Scope } from '../src/base/scope.ts';
import { createReadClient } from '../src/index.ts';
import { VIEWS } from '../src/live/on-demand.ts';
import { SQL_REQUEST } from '../src/query/request.ts';
import { contents, QUICK, setUp, TABLE, until } from './live-support.ts';

function readClient(fetch) {
  const ksql = createReadClient({ url: 'http://localhost', fetch });
  onTestFinished(() => ksql.close());
  return ksql;
}

test('a query that waits for its code keeps the variables that it was called with', async () => {
  const { server, write } = await setUp();
  await write(1, 2);
  SQL_REQUEST.module = undefined;
  const ksql = readClient(server.fetch);
  ksql.define('n', 1);
  const result = ksql.executeQuery('SELECT * FROM S WHERE N = ${n}');
  ksql.define('n', 2);
  expect((await result).rows).toEqual([{ N: 1 }]);
});

test('waiting for code ends with a time-out that names it, or with an abort', async () => {
  const part = new OnDemand('flies', () => new Promise(() => {}));
  const [slow, aborted] = [new Scope(), new Scope()];
  slow.setDeadline(1, 'The server is slow.');
  await expect(part.load(slow)).rejects.toMatchObject({
    code: 'timeout',
    message: 'The part of ksqlkit that flies could not be fetched in time.',
  });
  const loading = part.load(aborted);
  aborted.end('enough');
  await expect(loading).rejects.toBe('enough');
});

test("a shared table loads from the start if its view's code failed to arrive", async () => {
  const { server, put } = await setUp();
  await put({ a: 1, b: 2 });
  const queries = { t: { sql: TABLE } };
  const gateway = createGateway({ upstream: 'http://ksqldb.test', fetch: server.fetch, queries });
  onTestFinished(gateway.close);
  const load = vi.spyOn(VIEWS, 'load').mockRejectedValueOnce(new ConnectionError('Not fetched.'));
  onTestFinished(() => load.mockRestore());
  const view = { orderBy: { N: 'desc' }, limit: 1 };
  const table = liveTable(readClient(gateway.fetch), namedQuery('t')(), { view, reconnect: QUICK });
  await until(() =>
    expect([table.error, table.loaded, contents(table)]).toEqual([undefined, true, { b: 2 }]),
  );
});
