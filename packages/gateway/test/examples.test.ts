// Runs the examples, on the built package, in the runtimes that they are for.
import { build } from 'esbuild';
import { createTestServer } from 'ksqlkit/testing';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { createClient } from 'ksqlkit';
import { eventually, range } from '../../../test/conformance/helpers.js';
import { connect, EARLIEST, TRANSPORTS } from './support.ts';

const require = createRequire(import.meta.url);
const installed = (name, file) => join(dirname(require.resolve(`${name}/package.json`)), file);

const memory = createTestServer();
const real = process.env.KSQLDB_URL !== undefined;
const upstream = process.env.KSQLDB_URL ?? (await memory.listen()).url;
const admin = createClient({ url: upstream });
const folder = mkdtempSync(join(tmpdir(), 'ksqlkit-'));
afterAll(async () => {
  await admin.close();
  await memory.close();
  rmSync(folder, { recursive: true });
});

async function runningQueries() {
  const init = { method: 'POST', body: JSON.stringify({ ksql: 'SHOW QUERIES;' }) };
  return (await fetch(`${upstream}/ksql`, init)).text();
}

async function workerd({ INSERT_INTO }) {
  // For the browser platform, a `node:` import fails the build.
  const outfile = join(folder, 'worker.js');
  await build({
    entryPoints: ['examples/gateway-worker.mjs'],
    bundle: true,
    format: 'esm',
    conditions: ['workerd'],
    outfile,
    tsconfigRaw: {},
  });
  const config = join(folder, 'config.capnp');
  writeFileSync(
    config,
    `using W = import "/workerd/workerd.capnp";
    const config :W.Config = (
      services = [
        (name = "gateway", worker = (
          modules = [(name = "worker.js", esModule = embed "worker.js")],
          compatibilityDate = "2026-12-01",
          globalOutbound = "ksqldb",
          bindings = [(name = "KSQLDB_URL", text = "${upstream}"), (name = "INSERT_INTO", text = "${INSERT_INTO}")])),
        (name = "ksqldb", external = (address = "${new URL(upstream).host}", http = ()))],
      sockets = [(name = "http", address = "127.0.0.1:0", http = (), service = "gateway")]);`,
  );
  return [require('workerd').default, 'serve', config, '--control-fd=1'];
}

const RUNTIMES = {
  Deno: () => [installed('deno', 'deno'), 'run', '--allow-net', '--allow-env', 'examples/gateway-deno.mjs'],
  Bun: () => [installed('bun', 'bin/bun.exe'), 'examples/gateway-bun.mjs'],
  workerd,
};

describe.each(Object.keys(RUNTIMES))('the gateway on %s', (runtime) => {
  const name = `KSQLKIT_${crypto.randomUUID().replaceAll('-', '').toUpperCase()}`;
  const push = `SELECT * FROM ${name} EMIT CHANGES`;
  let child, url;

  beforeAll(async () => {
    await admin.executeStatement(
      `CREATE STREAM ${name} (N INT) WITH (KAFKA_TOPIC='${name}', PARTITIONS=1, VALUE_FORMAT='JSON')`,
    );
    await admin.insertInto(name, { N: -1 });
    const env = {
      ...process.env,
      KSQLDB_URL: upstream,
      INSERT_INTO: name,
      PORT: '0',
      DENO_NO_UPDATE_CHECK: '1',
    };
    const [command, ...args] = await RUNTIMES[runtime](env);
    child = spawn(command, args, { env });
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
    const address = /(?:127\.0\.0\.1:|"port":)(\d+)/;
    await eventually(() => expect(output).toMatch(address), 20_000);
    url = `http://127.0.0.1:${address.exec(output)[1]}`;
  });

  afterAll(async () => {
    if (child?.kill('SIGKILL')) await once(child, 'exit');
    await eventually(() => admin.executeStatement(`DROP STREAM ${name} DELETE TOPIC`));
  });

  describe.each(TRANSPORTS)('over %s', (transport) => {
    test('takes rows by the best route that it has', async () => {
      const ksql = connect({ url, transport });
      const stored = async () =>
        (await ksql.executeQuery(`SELECT * FROM ${name}`, { maxRows: Infinity })).rows.length;
      const before = await stored();
      // A Worker has no way to speak cleartext HTTP/2.
      const route = runtime === 'workerd' ? 'sql' : transport === 'http' ? 'stream' : transport;
      const count = route === 'sql' ? 30 : 25_000;
      const inserts = await ksql.streamInserts(
        name,
        range(count, (N) => ({ N })),
      );
      expect([inserts.route, await inserts.done()]).toEqual([route, { count }]);
      expect(await stored()).toBe(before + count);
    });

    test('ends a query whose caller hangs up', async () => {
      const ksql = connect({ url, transport });
      const stream = await ksql.streamQuery(push.replace('EMIT', 'WHERE N < 0 EMIT'), EARLIEST);
      expect(await stream.poll()).toEqual({ N: -1 });
      expect(await runningQueries()).toContain(stream.queryId);
      await ksql.close();
      await eventually(async () => expect(await runningQueries()).not.toContain(stream.queryId));
    });

    test('shares a live query, unless it is a Worker, and ends it with its last viewer', async () => {
      const sql = push.replace('EMIT', `WHERE N = -2 AND '${transport}' = '${transport}' EMIT`);
      const running = async () => (await admin.listQueries()).filter((query) => query.sql.includes(sql));
      const clients = range(3, () => connect({ url, transport }));
      const streams = await Promise.all(clients.map((ksql) => ksql.streamQuery(sql, { reconnect: true })));
      expect(await running()).toHaveLength(runtime === 'workerd' ? 3 : 1);
      // A real server's query starts listening a while after its header.
      for (const stream of streams) {
        await eventually(async () => {
          await admin.insertInto(name, { N: -2 });
          expect(await stream.poll(500)).toEqual({ N: -2 });
        });
      }
      await Promise.all(clients.map((ksql) => ksql.close()));
      await eventually(async () => expect(await running()).toEqual([]), 20_000);
    });

    test.skipIf(real)('passes a cut on as a cut', async () => {
      const stream = await connect({ url, transport }).streamQuery(push);
      memory.cut();
      await expect(stream.poll()).rejects.toMatchObject({
        message: expect.stringMatching(/connection was lost/),
      });
    });

    test('refuses what is not allowed', async () => {
      await expect(connect({ url, transport }).executeStatement(`DROP STREAM ${name}`)).rejects.toMatchObject(
        { status: 403 },
      );
    });
  });

  test('refuses a WebSocket from a foreign origin', async () => {
    const socket = new WebSocket(`${url.replace('http', 'ws')}/tunnel/1`, {
      origin: 'https://other.example',
    });
    expect((await once(socket, 'error'))[0].message).toMatch(/403/);
  });
});
