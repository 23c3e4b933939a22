// The built demo, on an in-memory server that it takes for a real one.
import { createClient } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { once } from 'node:events';
import { get } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { startProxy } from '../src/server/proxy.ts';
import { launch } from './launch.ts';

async function startUpstream() {
  const server = createTestServer();
  const { url } = await server.listen();
  onTestFinished(() => server.close());
  const ksql = createClient({ url, fetch: server.fetch });
  const names = async () =>
    (await Promise.all([ksql.listStreams(), ksql.listTables(), ksql.listTopics()]))
      .flat()
      .map(({ name }) => name);
  return { url, ksql, names };
}

function start(KSQLDB_URL) {
  const demo = launch({ KSQLDB_URL });
  onTestFinished(demo.stop);
  return demo;
}

test('two runs share a server, and each removes what has its prefix and nothing else', async () => {
  const { url, ksql, names } = await startUpstream();
  await ksql.executeStatement(
    "CREATE STREAM theirs (n INT) WITH (KAFKA_TOPIC='t', PARTITIONS=1, FORMAT='JSON')",
  );
  const [first, second] = [start(url), start(url)];
  const [{ prefix }, other] = await Promise.all([first.ready, second.ready]);
  await ksql.executeScript(`
    CREATE STREAM ${prefix}Z AS SELECT * FROM ${prefix}TRADES;
    CREATE STREAM ${prefix}VIEW (n INT) WITH (KAFKA_TOPIC='t', FORMAT='JSON');`);

  const { code, output } = await first.stop();
  expect([code, output]).toEqual([0, expect.stringContaining(`named ${prefix}*`)]);
  expect(await names()).toContain(`${other.prefix}POSITIONS`);
  // As when its terminal has been closed.
  second.child.stdout.destroy();
  await second.stop();
  expect(await names()).toEqual(['THEIRS', 't']);
});

test('takes several nodes, and counts every first order', async () => {
  const { url, ksql } = await startUpstream();
  const { url: other, close } = await startProxy(new URL(url));
  onTestFinished(close);
  const { upstream, prefix } = await start(`${url}, ${other}`).ready;
  expect(upstream).toBe(`${new URL(url).host}, ${new URL(other).host}`);
  const { rows } = await ksql.executeQuery(`SELECT name FROM ${prefix}CUSTOMERS`);
  expect(new Set(rows.map(({ NAME }) => NAME)).size).toBe(10_000);
});

test('says what it could not remove', async () => {
  const { url, ksql } = await startUpstream();
  const demo = start(url);
  const { prefix } = await demo.ready;
  await ksql.executeStatement(`CREATE STREAM theirs AS SELECT * FROM ${prefix}QUOTES`);
  const { code, output } = await demo.stop();
  expect(code).toBe(1);
  expect(output).toMatch(new RegExp(`still on the server.\n${prefix}QUOTES: [^]*THEIRS`));
});

test('ends with the reason when KSQLDB_URL is no address', async () => {
  const demo = start('nonsense');
  await expect(demo.ready).rejects.toThrow(/url/i);
  expect((await demo.exited).code).toBe(1);
});

test('admits its own page alone', async () => {
  const { url, gatewayUrl } = await start('').ready;
  const status = async (address, origin, method) =>
    (await fetch(address, { method, headers: { origin } })).status;
  expect(await status(`${gatewayUrl}/info`, url)).toBe(200);
  expect(await status(`${gatewayUrl}/info`, 'http://other.test')).toBe(403);
  expect(await status(`${url}/demo/cut`, 'http://other.test', 'POST')).toBe(403);
  expect(await status(`${url}/demo/rate/1000`, url, 'POST')).toBe(204);
  expect(await status(`${url}/demo/rate/7`, url, 'POST')).toBe(404);

  const [response] = await once(get(url, { headers: { host: 'localhost' } }), 'response');
  expect([response.statusCode, response.resume().headers.location]).toEqual([307, url]);
  expect((await fetch(url)).headers.get('content-security-policy')).toMatch(
    /^default-src 'none'; script-src 'self';/,
  );
});
