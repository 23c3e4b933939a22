// A real nginx, in front of the in-memory server and of a gateway. Each call works promptly, or names the setting to change.
import { createClient, liveTable } from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { serveGateway } from 'ksqlkit/gateway/serve';
import { createTestServer } from 'ksqlkit/testing';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { startNginx } from './support/nginx.js';

/** A request that nginx holds back is never answered, so any limit tells. This one is below the gateway's heartbeat. */
const PROMPTLY = 12_000;
const PUSH = 'SELECT n FROM s EMIT CHANGES';
const large = (count, size) => Array.from({ length: count }, (_, n) => ({ n, t: 'x'.repeat(size) }));

function closing(resource) {
  onTestFinished(() => resource.close());
  return resource;
}

async function setUp(site, behind, { edit, nodes = 1, gateway, client } = {}) {
  const memory = closing(createTestServer());
  const direct = closing(createClient({ url: 'http://ksqldb.test', fetch: memory.fetch }));
  await direct.executeScript(`
    CREATE STREAM s (n INT, t STRING) WITH (KAFKA_TOPIC='s', PARTITIONS=1, VALUE_FORMAT='JSON');
    CREATE TABLE counts AS SELECT n, COUNT(*) AS c FROM s GROUP BY n;`);
  const { url: upstream } = await memory.listen();
  const options = { upstream, allow: { read: true, insert: ['S'] }, ...gateway };
  const start = async () => closing(await serveGateway(createGateway(options)));
  const gateways = behind === 'gateway' ? await Promise.all(Array.from({ length: nodes }, start)) : [];
  const upstreams = behind === 'gateway' ? gateways.map(({ url }) => url) : upstream;
  const { url, ca } = closing(await startNginx(upstreams, { site, edit }));
  // Node 20 has none.
  vi.stubGlobal(
    'WebSocket',
    class extends WebSocket {
      constructor(address, protocols) {
        super(address, protocols, { ca });
      }
    },
  );
  const tls = site === 'installed' || client?.transport ? undefined : { ca };
  const ksql = closing(createClient({ url, tls, timeoutMs: PROMPTLY, ...client }));
  const stored = async () => (await direct.executeQuery('SELECT n FROM s')).rows.length;
  return { memory, direct, gateways, ksql, stored };
}

describe.each([
  ['installed', 'ksqlDB', 'sql'],
  ['installed', 'gateway', 'batch'],
  ['http2', 'ksqlDB', 'sql'],
  ['http2', 'gateway', 'batch'],
  ['recipe', 'ksqlDB', 'stream'],
  ['recipe', 'gateway', 'stream'],
])('nginx (%s) in front of %s', (site, behind, route) => {
  test(`inserts of more than its limit on a body go by ${route}, the first time and the next`, async () => {
    const { ksql, stored } = await setUp(site, behind);
    for (const rows of [large(1, 1), large(30, 50_000)]) {
      const inserts = await ksql.streamInserts('s', rows);
      await inserts.done();
      expect(inserts.route).toBe(route);
    }
    expect(await stored()).toBe(31);
  });

  if (site !== 'recipe' && behind === 'ksqlDB') {
    test('queries fail, and name proxy_http_version', async () => {
      const { ksql } = await setUp(site, behind);
      await expect(ksql.executeQuery('SELECT n FROM s')).rejects.toThrow('proxy_http_version 1.1');
      await expect(ksql.streamQuery(PUSH)).rejects.toThrow('proxy_http_version 1.1');
    });
    return;
  }

  test('a push query opens while idle, gets each row as it is written, and ends when closed', async () => {
    const { memory, direct, ksql } = await setUp(site, behind);
    const query = await ksql.streamQuery(PUSH);
    for (const N of [1, 2]) {
      await direct.insertInto('s', { N });
      expect(await query.poll(PROMPTLY)).toEqual({ N });
    }
    await query.close();
    await expect.poll(memory.openQueries, { timeout: PROMPTLY }).toEqual([]);
    expect((await ksql.executeQuery('SELECT n FROM s')).rows).toHaveLength(2);
  });
});

describe('one setting short of the recipe', () => {
  const setting = (name, value) => (text) => text.replace(new RegExp(`${name} \\w+;`), `${name} ${value};`);

  test('a query that nginx buffers names proxy_buffering', async () => {
    const edit = setting('proxy_buffering', 'on');
    const { ksql } = await setUp('recipe', 'ksqlDB', { edit, client: { timeoutMs: 2000 } });
    await expect(ksql.streamQuery(PUSH)).rejects.toThrow('proxy_buffering');
  });

  test('a quiet query that nginx cuts names proxy_read_timeout', async () => {
    const { ksql } = await setUp('recipe', 'ksqlDB', { edit: setting('proxy_read_timeout', '1s') });
    await expect((await ksql.streamQuery(PUSH)).poll()).rejects.toThrow('proxy_read_timeout');
  });

  test.each([undefined, 'batch', 'sql'])(
    'a body that is too large names client_max_body_size, by %s',
    async (route) => {
      const { ksql } = await setUp('recipe', 'ksqlDB', { edit: setting('client_max_body_size', '100k') });
      await expect(ksql.insertInto('s', large(1, 200_000), { route })).rejects.toThrow(
        'client_max_body_size',
      );
    },
  );
});

describe('the recipe', () => {
  test('passes a live table and inserts over wss', async () => {
    const { ksql } = await setUp('recipe', 'gateway', { client: { transport: 'websocket' } });
    const table = closing(liveTable(ksql, 'SELECT * FROM counts EMIT CHANGES'));
    const inserts = await ksql.streamInserts('s', large(1, 1));
    await inserts.done();
    expect(inserts.route).toBe('websocket');
    await expect.poll(() => table.rows, { timeout: PROMPTLY }).toEqual([{ N: 0, C: 1n }]);
  });

  test("gives the gateway the caller's address, whatever the caller claims", async () => {
    const seen = new Set();
    const log = ({ path, address }) => seen.add(`${path} ${address}`);
    // From here the gateway's own peer is 127.0.0.2, so 127.0.0.1 can only have come in the header.
    const edit = (text) =>
      text.replace('server_name', 'proxy_bind 127.0.0.2; grpc_bind 127.0.0.2; server_name');
    const client = { headers: { 'x-forwarded-for': '203.0.113.9' } };
    const { ksql } = await setUp('recipe', 'gateway', { edit, gateway: { trustProxy: 1, log }, client });
    await ksql.insertInto('s', { n: 1 });
    await expect.poll(() => [...seen].sort()).toEqual(['/inserts-stream 127.0.0.1', '/ksql 127.0.0.1']);
  });

  test.each([0, 1])('carries on when gateway %i of two stops', async (stopped) => {
    const { ksql, gateways, stored } = await setUp('recipe', 'gateway', { nodes: 2 });
    const table = closing(liveTable(ksql, 'SELECT * FROM counts EMIT CHANGES'));
    for (const C of [1n, 2n]) {
      await ksql.insertInto('s', { n: 1 });
      await expect.poll(() => table.rows, { timeout: PROMPTLY }).toEqual([{ N: 1, C }]);
      await gateways[stopped].close();
    }
    expect(await stored()).toBe(2);
  });
});
