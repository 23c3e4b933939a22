// The set-up of docs/guide-production.md: its config in the command, behind the nginx recipe. Runs on KSQLDB_URL if set.
import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose';
import { createClient, liveTable, namedQuery } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { once } from 'node:events';
import { readFileSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { eventually } from '../../../test/conformance/helpers.js';
import { startNginx } from '../../../test/support/nginx.js';
import { commandLine, local } from './support.ts';

const ISSUER = 'https://id.example.com';
const read = (path) => readFileSync(local(`../../../${path}`), 'utf8');
const { start, folder, write } = await commandLine();
symlinkSync(local('../../../node_modules'), join(folder, 'node_modules'));

/** On a real server the sources get names of their own, so that none of its own is dropped. */
const suffix = process.env.KSQLDB_URL ? `_${crypto.randomUUID().slice(0, 8).toUpperCase()}` : '';
const renamed = (text) => text.replace(/(?<=EXISTS |FROM |')(trades|totals)\b/gi, `$1${suffix}`);
const TRADES = `TRADES${suffix}`;
write('gateway.config.mjs', renamed(read('examples/gateway.config.mjs')));

const { publicKey, privateKey } = await generateKeyPair('ES256');
const jwks = JSON.stringify({ keys: [await exportJWK(publicKey)] });
const keyServer = createServer((request, response) =>
  response.writeHead(request.url === '/keys' ? 200 : 503).end(jwks),
);
await once(keyServer.listen(0, '127.0.0.1'), 'listening');
afterAll(() => keyServer.close());

function sign(account, { key = privateKey, ...claims } = {}) {
  const exp = Math.floor(Date.now() / 1000) + 600;
  return new SignJWT({ iss: ISSUER, aud: 'ksql', sub: `user of ${account}`, account, exp, ...claims })
    .setProtectedHeader({ alg: 'ES256' })
    .sign(key);
}

async function production(keysPath = '/keys') {
  const memory = createTestServer();
  onTestFinished(memory.close);
  const KSQLDB_URL = process.env.KSQLDB_URL ?? (await memory.listen()).url;
  const admin = createClient({ url: KSQLDB_URL });
  await admin.executeScript(renamed(read('examples/schema.sql')));
  onTestFinished(async () => {
    for (const source of ['TABLE totals', 'STREAM trades'])
      await eventually(() => admin.executeStatement(`DROP ${source}${suffix} DELETE TOPIC`));
    await admin.close();
  });
  const env = {
    KSQLDB_URL,
    JWKS_URL: `http://127.0.0.1:${keyServer.address().port}${keysPath}`,
    JWT_ISSUER: ISSUER,
  };
  const gateway = start(
    ['gateway', '--config=gateway.config.mjs', '--port=0', '--metrics-port=0', '--log=json'],
    env,
  );
  onTestFinished(() => (gateway.child.kill(), gateway.ended));
  const [, behind] = await gateway.printed(
    /listening on (http:[\d./:]+)[^]*accepts the query trades[^]*accepts the query totals/,
  );
  const { url, ca, close } = await startNginx([behind]);
  onTestFinished(close);

  vi.stubGlobal(
    'WebSocket',
    class extends WebSocket {
      constructor(address) {
        super(address, { ca, origin: 'https://app.example.com' });
      }
    },
  );
  const connect = (auth, transport = 'http') => {
    const ksql = createClient({ url, auth, transport, tls: transport === 'http' ? { ca } : undefined });
    onTestFinished(() => ksql.close());
    return ksql;
  };
  return { connect, gateway };
}

test('the guide shows the config that runs here', () => {
  expect(read('docs/guide-production.md')).toContain(read('examples/gateway.config.mjs'));
});

test('each user reads and writes its own rows alone, and goes on past the end of a token', async () => {
  const { connect, gateway } = await production();
  let annsTokens = 0;
  const ann = connect(async () => {
    annsTokens++;
    return {
      token: await sign('ann', { exp: Math.ceil(Date.now() / 1000) + (process.env.KSQLDB_URL ? 20 : 4) }),
    };
  }, 'websocket');
  const bob = connect({ token: await sign('bob') });
  const tables = [ann, bob].map((ksql) => liveTable(ksql, namedQuery('totals')()));
  onTestFinished(() => Promise.all(tables.map((table) => table.close())));
  const expectTotals = (anns, bobs) =>
    eventually(() =>
      expect(tables.map(({ rows }) => rows)).toMatchObject([
        [{ ACCOUNT: 'ann', TRADES: anns }],
        [{ ACCOUNT: 'bob', TRADES: bobs }],
      ]),
    );

  await ann.insertInto(TRADES, { account: 'ann', id: 1n, price: '1.50' });
  await bob.insertInto(
    TRADES,
    [2n, 3n].map((id) => ({ account: 'bob', id, price: '2.00' })),
  );
  await expectTotals(1n, 2n);
  const earliest = { properties: { 'auto.offset.reset': 'earliest' } };
  expect(await (await bob.streamQuery(namedQuery('trades')(), earliest)).poll()).toMatchObject({ ID: 2n });

  await expect(bob.insertInto(TRADES, { account: 'ann', id: 4n })).rejects.toThrow(/own ACCOUNT/);
  for (const query of ['SELECT * FROM totals EMIT CHANGES', namedQuery('totals')({ account: 'ann' })])
    await expect(bob.streamQuery(query)).rejects.toMatchObject({ status: 403 });

  await gateway.printed(/"caller":"user of ann","query":"totals","reason":"[^"]*expired/);
  const before = annsTokens;
  await ann.insertInto(TRADES, { account: 'ann', id: 5n });
  await expectTotals(2n, 2n);
  expect(annsTokens).toBeGreaterThan(before);
}, 180_000);

test('any other token is refused', async () => {
  const { connect } = await production();
  for (const token of [
    'nonsense',
    new UnsecuredJWT({ iss: ISSUER, aud: 'ksql', sub: 'a', account: 'ann', exp: 4e9 }).encode(),
    await sign('ann', { key: (await generateKeyPair('ES256')).privateKey }),
    await sign('ann', { exp: 1 }),
    await sign('ann', { exp: undefined }),
    await sign('ann', { aud: 'other' }),
    await sign('ann', { iss: 'https://other.example' }),
    await sign(undefined),
  ])
    await expect(connect({ token }).streamQuery(namedQuery('totals')())).rejects.toMatchObject({
      status: 401,
    });
});

test("keys that cannot be fetched are the gateway's failure, not the token's", async () => {
  const { connect } = await production('/down');
  const query = connect({ token: await sign('ann') }).streamQuery(namedQuery('totals')());
  await expect(query).rejects.toMatchObject({ status: 500 });
});
