import { createClient, namedQuery } from 'ksqlkit';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';

const main = fileURLToPath(new URL('../src/main.ts', import.meta.url));

function run(args, env = {}) {
  const child = spawn(process.execPath, ['--import', 'tsx', main, ...args], { env });
  onTestFinished(() => child.kill('SIGKILL'));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  const ended = once(child, 'close').then(([status]) => ({ status, output }));
  const url = () => vi.waitUntil(() => /listening on (\S+)\n/.exec(output)?.[1], 25_000);
  return { ended, url, stop: (signal) => child.kill(signal) && ended };
}

test(
  'gateway serves what dev serves, logs no secret, and both stop cleanly',
  { timeout: 60_000 },
  async () => {
    const dev = run(['dev', '--port', '0']);
    const upstream = await dev.url();
    await createClient({ url: upstream }).executeStatement(
      "CREATE STREAM s (t STRING) WITH (KAFKA_TOPIC='s', PARTITIONS=1, VALUE_FORMAT='JSON')",
    );
    const folder = mkdtempSync(join(tmpdir(), 'ksqlkit-'));
    onTestFinished(() => rmSync(folder, { recursive: true }));
    const queries = join(folder, 'queries.json');
    const live = { sql: 'SELECT * FROM s WHERE t = ${t} EMIT CHANGES', parameters: { t: 'STRING' } };
    writeFileSync(queries, JSON.stringify({ live }));

    const gateway = run(['gateway', '--port=0', '--allow-insert=s', '--no-read', `--queries=${queries}`], {
      KSQLDB_URL: upstream,
      KSQLDB_TOKEN: 'secret-upstream',
      KSQLKIT_GATEWAY_TOKEN: 'secret-caller',
    });
    const url = await gateway.url();
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:/);
    expect((await fetch(`${url}/health`)).status).toBe(200);
    expect((await fetch(`${url}/info?secret`)).status).toBe(401);
    const ksql = createClient({ url, auth: { token: 'secret-caller' } });
    const stream = await ksql.streamQuery(namedQuery('live')({ t: 'secret-row' }));
    await ksql.insertInto('s', { t: 'secret-row' });
    expect(await stream.poll()).toEqual({ T: 'secret-row' });
    await expect(ksql.executeQuery("SELECT 'secret' FROM s")).rejects.toThrow(/--no-read/);

    const { status, output } = await gateway.stop('SIGTERM');
    expect(status).toBe(0);
    expect(output).toMatch(/Z 127\.0\.0\.1 http POST \/inserts-stream 200 \d+ms\n/);
    expect(output).not.toContain('secret');
    await expect(stream.poll()).rejects.toMatchObject({ code: 'connection_lost' });

    const taken = await run(['dev', '--port', new URL(upstream).port]).ended;
    expect(taken).toEqual({ status: 1, output: expect.stringMatching(/address already in use/) });
    expect((await dev.stop('SIGINT')).status).toBe(0);
  },
);

const GATEWAY = ['gateway', '--upstream=http://127.0.0.1:1'];

test.each([
  [[], 0, /\n +gateway [^]*\n +dev /],
  [['gateway', '--help'], 0, /--allow-insert SOURCE[^]*KSQLDB_PASSWORD/],
  [['serve'], 2, /no command serve/],
  [['gateway'], 2, /--upstream or KSQLDB_URL/],
  [[...GATEWAY, '--alow-all'], 2, /--alow-all/],
  [[...GATEWAY, '--port=http'], 2, /--port takes a whole number/],
  [[...GATEWAY, '--queries=missing.json'], 2, /--queries names cannot be read/],
  [GATEWAY, 2, /go together/, { KSQLDB_USERNAME: 'user' }],
  [GATEWAY, 2, /TOKEN is empty/, { KSQLKIT_GATEWAY_TOKEN: '' }],
])('%j exits with %i', async (args, status, output, env = {}) => {
  expect(await run(args, env).ended).toEqual({ status, output: expect.stringMatching(output) });
});
