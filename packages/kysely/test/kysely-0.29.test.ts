// Runs the dialect's tests again on Kysely 0.29, and tests the `signal` that this version added.
import { createClient } from 'ksqlkit';
import { ksqlDialect } from 'ksqlkit/kysely';
import { createTestServer } from 'ksqlkit/testing';
import { Kysely, sql } from 'kysely';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { until } from '../../../test/support/until.ts';
import './dialect.test.ts';

vi.mock('kysely', () => import('kysely-0.29'));

/** `hold` can delay a request. Anything that Kysely prints fails the test. */
async function setUp(hold = () => undefined) {
  const server = createTestServer();
  const fetch = async (url, init) => (await hold(init), server.fetch(url, init));
  const admin = createClient({ url: 'http://in-memory', fetch: server.fetch });
  const ksql = createClient({ url: 'http://in-memory', fetch });
  const printed = vi.spyOn(console, 'error');
  onTestFinished(async () => {
    await Promise.all([ksql.close(), admin.close(), server.close()]);
    expect(printed).not.toHaveBeenCalled();
    printed.mockRestore();
  });
  await admin.executeStatement(
    "CREATE STREAM s (n INT) WITH (KAFKA_TOPIC='s', PARTITIONS=1, VALUE_FORMAT='JSON')",
  );
  return { admin, db: new Kysely({ dialect: ksqlDialect(ksql) }), controller: new AbortController() };
}

describe('a signal', () => {
  test.each([
    ['stream()', (query, signal) => query.stream({ signal }).next()],
    ['execute()', (query, signal) => query.execute({ signal })],
    [
      "execute() with 'cancel query'",
      (query, signal) => query.execute({ signal, inflightQueryAbortStrategy: 'cancel query' }),
    ],
  ])('ends the idle query of %s on the server', async (_, run) => {
    const { admin, db, controller } = await setUp();
    const running = run(
      db
        .selectFrom('S')
        .selectAll()
        .modifyEnd(sql`EMIT CHANGES`),
      controller.signal,
    );
    await until(async () => expect(await admin.listQueries()).toHaveLength(1));
    controller.abort('enough');
    await expect(running).rejects.toBe('enough');
    await until(async () => expect(await admin.listQueries()).toEqual([]));
  });

  test('stops an insert', async () => {
    let release;
    const { admin, db, controller } = await setUp(() =>
      release ? undefined : new Promise((resolve) => (release = resolve)),
    );
    const inserting = db.insertInto('S').values({ N: 1 }).execute({ signal: controller.signal });
    await until(() => expect(release).toBeDefined());
    controller.abort('enough');
    await expect(inserting).rejects.toBe('enough');
    release();
    await db.insertInto('S').values({ N: 2 }).execute({ signal: new AbortController().signal });
    expect((await admin.executeQuery('SELECT * FROM s')).rows).toEqual([{ N: 2 }]);
  });

  test('that is not aborted hides no error', async () => {
    const { db, controller } = await setUp();
    const query = db.selectFrom('NOPE').selectAll();
    await expect(query.execute({ signal: controller.signal })).rejects.toThrow('NOPE');
    await expect(query.stream({ signal: controller.signal }).next()).rejects.toThrow('NOPE');
  });
});
