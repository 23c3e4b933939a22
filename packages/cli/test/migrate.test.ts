// These run on the in-memory server, and on a real one when KSQLDB_URL is set.
import { createHash } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ddl, eventually } from '../../../test/conformance/helpers.js';
import { anyServer, commandLine } from './support.ts';

const { url, ksql, uniquePrefix } = await anyServer();
const { folder, run, start, write } = await commandLine({ KSQLDB_URL: url });

/** A project with a record of its own. In its files, `@` stands for the prefix of its sources. */
function project(files) {
  const prefix = uniquePrefix();
  const named = (text) => text.replaceAll('@', `${prefix}_`);
  const save = (name, text) => write(`${prefix}/migrations/${name}`, named(text));
  write(
    `${prefix}/ksql-migrations.properties`,
    named('ksql.migrations.stream.name=@EVENTS\nksql.migrations.table.name=@VERSIONS\n'),
  );
  for (const [name, text] of Object.entries(files)) save(name, text);
  const select = async (sql) => (await eventually(() => ksql.executeQuery(named(sql)))).rows;
  return {
    prefix,
    named,
    save,
    select,
    remove: (name) => rmSync(join(folder, prefix, 'migrations', name)),
    migrate: (...args) => run(['migrate', '--dir', prefix, ...args]),
    start: (...args) => start(['migrate', '--dir', prefix, ...args]),
    numbers: async () => (await select('SELECT n FROM @S')).map(({ N }) => N),
    entry: async (key) => (await select(`SELECT * FROM @VERSIONS WHERE VERSION_KEY = '${key}'`))[0],
  };
}

const stream = (name, columns = 'n INT') =>
  `CREATE STREAM @${name} (${columns}) WITH (KAFKA_TOPIC='@${name}', PARTITIONS=1, VALUE_FORMAT='JSON');\n`;
const insert = (n) => `INSERT INTO @S VALUES (${n});\n`;
/** Holds a run until the test creates the stream GATE. */
const WAIT = "ASSERT TOPIC '@GATE' TIMEOUT 100 SECONDS;\n";
const succeeds = (stdout) => ({ status: 0, stdout: expect.stringMatching(stdout) });
const fails = (stderr) => ({ status: 1, stderr: expect.stringMatching(stderr) });

test('applies each file once, and keeps the record in the form of ksql-migrations', async () => {
  const second = 'INSERT INTO @S VALUES (${n});';
  const { migrate, numbers, entry, select, named, prefix } = project({
    'V000001__First_stream.sql': stream('S') + insert(1),
    'V000002__Second.sql': second,
  });
  expect(await migrate('up', '--dry-run')).toMatchObject(succeeds(/would run .*Second\.sql:1 {2}INSERT/));
  expect(await migrate('status')).toMatchObject(succeeds(/1 +pending +V000001__First_stream\.sql/));
  expect((await ksql.listStreams()).filter(({ name }) => name.startsWith(prefix))).toEqual([]);

  expect(await migrate('up', '--to=1')).toMatchObject({ ...succeeds(/at version 1\.\n$/), stderr: '' });
  expect(await migrate('status')).toMatchObject(succeeds(/1 +applied +20\S+Z .*\n +2 +pending/));
  expect(await migrate('up', '--define=n=2')).toMatchObject(succeeds(/Applied 1 migration\./));
  const time = expect.stringMatching(/^\d{13}$/);
  expect(await entry('CURRENT')).toEqual({
    VERSION_KEY: 'CURRENT',
    VERSION: '2',
    NAME: 'Second',
    STATE: 'MIGRATED',
    CHECKSUM: createHash('md5').update(named(second)).digest('hex'),
    STARTED_ON: time,
    COMPLETED_ON: time,
    PREVIOUS: '1',
    ERROR_REASON: 'N/A',
  });
  expect(await migrate('up')).toMatchObject(succeeds(/Nothing to apply/));
  expect(await migrate('up', '--to=1')).toMatchObject(fails(/already at version 2/));
  expect(await numbers()).toEqual([1, 2]);
  expect(await select("SELECT * FROM @EVENTS WHERE VERSION_KEY = '1'")).toMatchObject([
    { STATE: 'RUNNING', NAME: 'First stream', PREVIOUS: '<none>', COMPLETED_ON: '' },
    { STATE: 'MIGRATED', COMPLETED_ON: time },
  ]);
  const { ksqlServiceId } = await ksql.serverInfo();
  expect((await ksql.describeSource(named('@EVENTS'))).topic).toBe(named(`${ksqlServiceId}ksql_@EVENTS`));
});

test('takes the literals that ksql-migrations takes', async () => {
  const columns = 'a ARRAY<STRING>, m MAP<STRING, INT>, d DECIMAL(6, 2), s ARRAY<STRUCT<x INT, t TIMESTAMP>>';
  const { migrate, select, save } = project({
    'V000001__Rows.sql': `${stream('S', columns)}DEFINE who = 'o''x';
      INSERT INTO @S VALUES (ARRAY[], MAP(), '1.5', ARRAY[STRUCT(x := NULL), STRUCT(t := '2020-01-01T00:00:00')]);
      INSERT INTO @S (m, a, d) VALUES (MAP('k' := NULL), ARRAY[NULL, '\${who}'], -1.5e1);
      INSERT INTO @S (a) VALUES (ARRAY[CAST(1 AS STRING)]);`,
  });
  expect(await migrate('up')).toMatchObject({ status: 0, stderr: '' });
  const structs = [
    { X: null, T: null },
    { X: null, T: new Date('2020-01-01T00:00:00Z') },
  ];
  expect(await select('SELECT * FROM @S')).toEqual([
    { A: [], M: {}, D: '1.50', S: structs },
    { A: [null, "o'x"], M: { k: null }, D: '-15.00', S: null },
    { A: ['1'], M: null, D: null, S: null },
  ]);
  save('V000002__Loses.sql', 'INSERT INTO @S (s) VALUES (ARRAY[STRUCT(y := 1)]);');
  expect(await migrate('up')).toMatchObject(fails(/line 1: S has no field Y/));
  save('V000002__Loses.sql', "INSERT INTO @S (d) VALUES ('1.234');");
  expect(await migrate('up')).toMatchObject(fails(/'1\.234' does not fit D/));
});

test('pairs values with columns in their declared order, as ksql-migrations does, and warns', async () => {
  const { migrate, select } = project({
    'V000001__Rows.sql': `${stream('S', 'v STRING, k STRING KEY')}INSERT INTO @S VALUES ('value', 'key');
      INSERT INTO @S VALUES ('value', CAST(1 AS STRING));`,
  });
  expect(await migrate('up')).toMatchObject({ status: 0, stderr: expect.stringMatching(/order V, K/) });
  expect(await select('SELECT * FROM @S')).toEqual([
    { K: 'key', V: 'value' },
    { K: '1', V: 'value' },
  ]);
});

describe('a failure', () => {
  const BROKEN = `${stream('S')}${insert(1)}\nDROP STREAM @NONE;\n${insert(2)}`;

  test('is located and recorded, and the next run goes on from there', async () => {
    const { migrate, numbers, entry, save } = project({
      'V000001__A.sql': BROKEN,
      'V000002__B.sql': insert(3),
    });
    expect(await migrate('up')).toMatchObject(fails(/A\.sql, line 4: .*NONE[^]*2 statements .*lines 1, 2/));
    expect(await entry(1)).toMatchObject({ STATE: 'ERROR', ERROR_REASON: expect.stringContaining('line 4') });
    expect(await migrate('status')).toMatchObject(succeeds(/1 +failed [^]*Version 1 failed\. .*line 4/));

    // After an edit to a statement that ran, the file cannot resume. Undoing the edit brings the first attempt back.
    save('V000001__A.sql', BROKEN.replace('n INT', 'n BIGINT'));
    expect(await migrate('up')).toMatchObject(fails(/cannot resume because .* has changed.*--from-start/));
    save('V000001__A.sql', stream('S', 'n BIGINT'));
    expect(await migrate('up')).toMatchObject(
      fails(/from its start, because .* has changed[^]*already exists/),
    );
    save('V000001__A.sql', `-- Fixed.\n${stream('S')}${insert(1)}${insert(2)}`);
    expect(await migrate('up')).toMatchObject(succeeds(/skipped .*:2 .*\n.*\nskipped .*:3 .*\n.*\nok .*:4 /));
    expect(await numbers()).toEqual([1, 2, 3]);
  });

  test('repeats an insert only on request', async () => {
    const { migrate, numbers, save, named } = project({ 'V000001__A.sql': BROKEN });
    await migrate('up');
    await ddl(ksql, named('DROP STREAM @S'));
    save('V000001__A.sql', stream('S') + insert(1));
    save('V000002__B.sql', `${insert(2)}DROP STREAM @NONE;`);
    expect(await migrate('up')).toMatchObject(fails(/cannot resume because \w+_S has been dropped/));
    expect(await migrate('up', '--from-start')).toMatchObject(fails(/will run twice[^]*B\.sql, line 2/));
    save('V000002__B.sql', insert(2));
    expect(await migrate('up', '--from-start')).toMatchObject({ status: 0 });
    expect(await numbers()).toEqual([1, 1, 2, 2]);
  });

  test('resumes only with the same variables, and also under another number', async () => {
    const first = stream('S') + insert('${n}');
    const { migrate, numbers, save, remove } = project({ 'V000001__A.sql': `${first}DROP STREAM @NONE;` });
    await migrate('up', '--define=n=1');
    remove('V000001__A.sql');
    save('V000002__A.sql', first + insert(2));
    expect(await migrate('up', '--define=n=7')).toMatchObject(fails(/a variable in it, has changed/));
    expect(await migrate('up', '--define=n=1')).toMatchObject({ status: 0 });
    save('V000003__A.sql', insert(3));
    expect(await migrate('up')).toMatchObject({ status: 0, stderr: '' });
    expect(await numbers()).toEqual([1, 2, 3]);
  });
});

describe('two runs', () => {
  const FILE = { 'V000001__A.sql': stream('S') + insert(1) + WAIT + insert(2) };

  test('that start together apply each statement once', async () => {
    const { migrate, numbers } = project({ 'V000001__A.sql': stream('S') + insert(1) + insert(2) });
    const runs = await Promise.all([migrate('up'), migrate('up'), migrate('up')]);
    expect(runs.filter(({ stdout }) => stdout.includes('Applied 1'))).toHaveLength(1);
    for (const { status, stderr } of runs) expect(stderr).toMatch(status === 0 ? /^$/ : /Another run/);
    expect(await numbers()).toEqual([1, 2]);
    expect(await migrate('up')).toMatchObject(succeeds(/Nothing to apply/));
  });

  test('do not overlap, and one that was killed is cleared by unlock', async () => {
    const { migrate, start, numbers, select, named } = project(FILE);
    const first = start('up');
    await eventually(async () => {
      expect(JSON.stringify(await select('SELECT * FROM @EVENTS'))).toContain('line 3');
    });
    const busy = new RegExp(`process ${first.child.pid} on .*A\\.sql.*migrate unlock`);
    expect(await migrate('up')).toMatchObject(fails(busy));
    first.child.kill('SIGKILL');
    await first.ended;
    expect(await migrate('status')).toMatchObject({
      ...succeeds(/1 +running/),
      stderr: expect.stringMatching(busy),
    });
    expect(await migrate('unlock')).toMatchObject(succeeds(/died at .*line 3\. That statement may have run/));
    await ddl(ksql, named(stream('GATE')));
    expect(await migrate('up')).toMatchObject({ status: 0, stderr: expect.stringContaining('may have run') });
    expect(await numbers()).toEqual([1, 2]);
    expect(await migrate('unlock')).toMatchObject(succeeds(/nothing to clear/));
  });

  test('can follow each other after Ctrl-C, which leaves no lock', async () => {
    const { migrate, start, numbers, named } = project(FILE);
    const first = start('up');
    await first.printed(/:2 {2}INSERT/);
    first.child.kill('SIGINT');
    await first.printed(/Stopping after/);
    await ddl(ksql, named(stream('GATE')));
    expect(await first.ended).toMatchObject(fails(/line [34]: Interrupted\./));
    expect(await migrate('up')).toMatchObject({ status: 0 });
    expect(await numbers()).toEqual([1, 2]);
  });
});

test('reads what a run of ksql-migrations left when it died', async () => {
  const { migrate, save, named, entry, numbers } = project({ 'V000001__A.sql': stream('S') });
  await migrate('up');
  save('V000002__B.sql', insert(2));
  const checksum = createHash('md5')
    .update(named(insert(2)))
    .digest('hex');
  const running = { ...(await entry('CURRENT')), VERSION: '2', NAME: 'B', PREVIOUS: '1', CHECKSUM: checksum };
  await ksql.insertInto(named('@EVENTS'), { ...running, STATE: 'RUNNING', COMPLETED_ON: '' });
  expect(await migrate('up')).toMatchObject(fails(/perhaps by ksql-migrations.*unlock/));

  // It wrote CURRENT, and died before the row of the version itself.
  await ksql.insertInto(named('@EVENTS'), { ...running, COMPLETED_ON: String(Date.now()) });
  expect(await migrate('up')).toMatchObject(succeeds(/Nothing to apply/));
  expect(await entry(2)).toMatchObject({ STATE: 'MIGRATED' });
  save('V000003__C.sql', insert(3));
  expect(await migrate('up')).toMatchObject({ status: 0 });
  expect(await numbers()).toEqual([3]);
});

test('names an applied file that has changed or gone, and one that comes too late', async () => {
  const { migrate, save, remove, numbers } = project({
    'V000001__A.sql': stream('S'),
    'V000003__C.sql': insert(3),
  });
  expect(await migrate('up')).toMatchObject({ status: 0, stderr: expect.stringMatching(/gap.*version 2 /) });
  save('V000004__D.sql', insert(4));
  save('V000001__A.sql', stream('S').replace('\n', '\r\n'));
  save('V000002__B.sql', insert(2));
  save('V000003__C.sql', insert(33));
  const problems =
    /A\.sql has changed.*Only its line endings.* LF\..*\n.*B\.sql is not applied, but .*\n.*C\.sql has changed.*Restore it/;
  expect(await migrate('status')).toMatchObject(fails(problems));
  expect(await migrate('up')).toMatchObject(fails(problems));
  remove('V000003__C.sql');
  save('V000001__A.sql', `\uFEFF${stream('S')}`);
  expect(await migrate('status')).toMatchObject(
    fails(/byte-order mark[^]*V000003__C\.sql was applied, but .*missing/),
  );
  expect(await numbers()).toEqual([3]);
});

test('run and migrate warn of a query that would miss rows, and of no other', async () => {
  const copy = (name, from) => `CREATE STREAM @${name} AS SELECT * FROM @${from};\n`;
  const { migrate, named } = project({
    'V000001__A.sql': stream('S') + stream('EMPTY') + copy('A', 'EMPTY') + insert(1),
    'V000002__B.sql': `${copy('B', 'S')}SET 'auto.offset.reset'='earliest';\n${copy('C', 'S')}`,
  });
  const { status, stderr } = await migrate('up');
  expect(status).toBe(0);
  expect(stderr).toMatch(
    /^warning: .*B\.sql, line 1: .*latest.* in \w+_S\. .*earliest.*--from-beginning.*\n$/,
  );

  write('copy.sql', named(`DEFINE s = '@S';\nCREATE STREAM IF NOT EXISTS @D AS SELECT * FROM \${s};`));
  expect((await run(['run', 'copy.sql'])).stderr).toMatch(/^warning: copy\.sql, line 2: /);
  expect(await run(['run', 'copy.sql'])).toMatchObject({
    ...succeeds(/\nskipped {2}copy\.sql:2/),
    stderr: '',
  });
  write('copy.sql', named(copy('E', 'S')));
  expect(await run(['run', '--from-beginning', 'copy.sql'])).toMatchObject({ status: 0, stderr: '' });
});
