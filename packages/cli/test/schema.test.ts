// This runs on the in-memory server, and on a real one when KSQLDB_URL is set.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ddl } from '../../../test/conformance/helpers.js';
import { anyServer, commandLine } from './support.ts';

const { url, ksql, uniquePrefix } = await anyServer();
const { folder, run, start, write } = await commandLine();

const topic = (name, more = "VALUE_FORMAT='JSON'") => `WITH (KAFKA_TOPIC='@${name}', PARTITIONS=2, ${more})`;
const EVERYWHERE = [
  `CREATE STREAM @CLICKS (page STRING KEY, ms BIGINT, sent TIMESTAMP, price DECIMAL(8, 2))
    ${topic('CLICKS', "VALUE_FORMAT='AVRO', TIMESTAMP='sent'")}`,
  `CREATE STREAM \`@odd-name\` (\`a b\` MAP<STRING, ARRAY<STRUCT<\`x y\` DATE, \`from\` BYTES>>>, e STRUCT< >, id BYTES HEADER('x-id'))
    ${topic('ODD')}`,
  `CREATE TABLE @USERS (a INT PRIMARY KEY, b STRING PRIMARY KEY, n INT,
    h ARRAY<STRUCT<key STRING, value BYTES>> HEADERS) ${topic('USERS', "FORMAT='JSON'")}`,
  "CREATE SOURCE STREAM @A_FIXED (n INT) WITH (KAFKA_TOPIC='@ODD', VALUE_FORMAT='JSON')",
  'CREATE TABLE @TOTALS AS SELECT page, SUM(price) AS total FROM @CLICKS GROUP BY page',
  'CREATE TABLE @HOPS AS SELECT page, COUNT(*) AS n FROM @CLICKS WINDOW HOPPING (SIZE 2 HOURS, ADVANCE BY 1 HOUR) GROUP BY page',
  `CREATE STREAM @WINDOWS (page STRING KEY, n BIGINT)
    ${topic('WINDOWS', "VALUE_FORMAT='JSON', WINDOW_TYPE='TUMBLING', WINDOW_SIZE='5 MINUTES'")}`,
];
const REAL_ONLY = [
  'CREATE STREAM @COPY AS SELECT page, n FROM @WINDOWS',
  'CREATE TABLE @VISITS AS SELECT page, COLLECT_LIST(ms) AS times FROM @CLICKS WINDOW SESSION (1 HOUR) GROUP BY page',
  "CREATE STREAM @JOINED WITH (FORMAT='PROTOBUF') AS SELECT * FROM @CLICKS c JOIN @TOTALS t ON c.page = t.page",
  "CREATE STREAM @INFERRED WITH (KAFKA_TOPIC='@CLICKS', VALUE_FORMAT='AVRO')",
  `CREATE STREAM @CSV (k INT KEY, t STRING) ${topic('CSV', "FORMAT='DELIMITED', TIMESTAMP='t', TIMESTAMP_FORMAT='yyyy-MM-dd'")}`,
];

test('what schema prints loads in dev, and gives the same types as the server', async () => {
  const prefix = uniquePrefix();
  for (const statement of [...EVERYWHERE, ...(process.env.KSQLDB_URL ? REAL_ONLY : [])])
    await ddl(ksql, statement.replaceAll('@', `${prefix}_`));

  const { stdout, ...ended } = await run(['schema', '--url', url, `--source=${prefix}*`]);
  expect(ended).toEqual({ status: 0, stderr: '' });
  expect(stdout).not.toContain('SELECT');
  expect(stdout).toMatch(/`ID` BYTES HEADER\('x-id'\)/);
  expect(stdout).toMatch(/VALUE_FORMAT='AVRO',\s+TIMESTAMP='`SENT`'/);
  expect(stdout).toMatch(/WINDOW_TYPE='HOPPING',\s+WINDOW_SIZE='2 HOURS'/);

  write('schema.sql', stdout);
  const [, dev] = await start(['dev', '--port=0', 'schema.sql']).printed(/listening on (\S+)\n/);
  await run(['types', '--url', url, `--source=${prefix}*`, '--out=server.ts']);
  expect(readFileSync(join(folder, 'server.ts'), 'utf8')).toMatch(/HopsRow \{[^}]*WINDOWSTART: bigint;/);
  expect(await run(['types', '--url', dev, '--out=server.ts', '--check'])).toMatchObject({
    status: 0,
    stderr: '',
  });
});
