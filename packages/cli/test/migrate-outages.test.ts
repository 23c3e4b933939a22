// How `migrate` recovers when the connection is lost at an awkward moment.
import { createClient } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { MigrationRecord } from '../src/migrate/record.ts';
import { unlock } from '../src/migrate/unlock.ts';
import { migrateUp } from '../src/migrate/up.ts';

vi.mock('../src/output.ts');

const stream = (name) =>
  `CREATE STREAM ${name} (n INT) WITH (KAFKA_TOPIC='${name}', PARTITIONS=1, VALUE_FORMAT='JSON');\n`;
const inserts = (...numbers) => numbers.map((n) => `INSERT INTO s VALUES (${n});\n`).join('');

/** `up` and `unlock` take a function that gets each request's body, and a function that sends the request. */
async function project(text) {
  const server = createTestServer();
  const folder = mkdtempSync(join(tmpdir(), 'ksqlkit-migrate-'));
  const config = new Map();
  onTestFinished(async () => {
    await server.close();
    rmSync(folder, { recursive: true });
  });
  const connect = (intercept = (_, send) => send()) =>
    createClient({
      url: 'http://in-memory',
      retry: false,
      async fetch(url, init) {
        const body = init.body ? await new Response(init.body).text() : undefined;
        return intercept(body ?? '', () => server.fetch(url, { ...init, body }));
      },
    });
  const save = (text, name = 'V000001__A.sql') => writeFileSync(join(folder, name), text);
  save(text);
  await connect().executeStatement(stream('s'));
  const settings = { variables: {}, properties: {} };
  return {
    save,
    remove: (name) => rmSync(join(folder, name)),
    up: (intercept, options) => migrateUp(connect(intercept), { folder, config }, { settings, ...options }),
    unlock: (intercept) => unlock(new MigrationRecord(connect(intercept), config)),
    numbers: async () => (await connect().executeQuery('SELECT * FROM s')).rows.map(({ N }) => N),
  };
}

/** Fails the first request that matches, and every request after it. */
function offlineFrom(pattern) {
  let offline = false;
  return async (body, send) => {
    if ((offline ||= pattern.test(body))) throw new TypeError('offline');
    return send();
  };
}

const loseAnswerTo = (text) => async (body, send) => {
  const response = await send();
  if (body.includes(text)) throw new TypeError('lost');
  return response;
};

test('unlock does not take an old checkpoint from a read that ends early', async () => {
  const { up, unlock, numbers } = await project(inserts(1, 2, 3));
  await expect(up(offlineFrom(/VALUES \(3\)/))).rejects.toThrow(/line 3/);
  let reads = 0;
  await unlock(async (body, send) => {
    const response = await send();
    if (!body.includes('FROM `MIGRATION_EVENTS`;') || reads++ > 0) return response;
    const lines = (await response.text()).split('\n');
    return new Response(lines.filter((line) => !/line [23]\./.test(line)).join('\n'), response);
  });
  await up();
  expect(await numbers()).toEqual([1, 2, 3]);
});

test('a second attempt that dies before its first statement keeps what the first one ran', async () => {
  const { up, unlock, save, numbers } = await project(`${inserts(1, 2)}DROP STREAM none;`);
  await expect(up()).rejects.toThrow(/line 3/);
  save(inserts(1, 2, 3));
  await expect(up(offlineFrom(/DESCRIBE `S`/))).rejects.toThrow(/may not be recorded/);
  await unlock();
  await up();
  expect(await numbers()).toEqual([1, 2, 3]);
});

test('a DROP whose answer was lost does not start the file again', async () => {
  const { up, numbers } = await project(`${inserts(1)}${stream('t')}DROP STREAM IF EXISTS t;\n${inserts(2)}`);
  await expect(up(loseAnswerTo('DROP STREAM IF'))).rejects.toThrow(/line 3: .*may have run/);
  await up();
  expect(await numbers()).toEqual([1, 2]);
});

test('--skip-failed finishes a file that ran but was not recorded', async () => {
  const { up, unlock, numbers } = await project(inserts(1, 2));
  await expect(up(offlineFrom(/MIGRATED/))).rejects.toThrow(/All of .* ran[^]*--skip-failed/);
  await unlock();
  await up(undefined, { skipFailed: true });
  await up();
  expect(await numbers()).toEqual([1, 2]);
});

test('--skip-failed skips nothing in a later file with the same name', async () => {
  const { up, save, numbers } = await project(inserts(1));
  save(inserts(2, 3), 'V000002__A.sql');
  await expect(up(loseAnswerTo('VALUES (1)'))).rejects.toThrow(/may have run/);
  await up(undefined, { skipFailed: true });
  expect(await numbers()).toEqual([1, 2, 3]);
});

test('--skip-failed is refused after a run that stopped between two statements', async () => {
  const { up, numbers } = await project(inserts(1, 2));
  const controller = new AbortController();
  const interrupt = (body, send) => (body.includes('VALUES (1)') && controller.abort(), send());
  await expect(up(interrupt, { signal: controller.signal })).rejects.toThrow(/line 2: Interrupted/);
  await expect(up(undefined, { skipFailed: true })).rejects.toThrow(/leave out --skip-failed/);
  await up();
  expect(await numbers()).toEqual([1, 2]);
});

test('a failure stays with its file when another file takes its number', async () => {
  const { up, save, remove, numbers } = await project(`${inserts(1)}DROP STREAM none;`);
  await expect(up()).rejects.toThrow(/line 2/);
  remove('V000001__A.sql');
  save(inserts(2), 'V000001__Other.sql');
  save(inserts(1, 3), 'V000002__A.sql');
  await up(undefined, { to: 1 });
  await up();
  expect(await numbers()).toEqual([1, 2, 3]);
});
