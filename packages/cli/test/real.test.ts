// A query's type comes from its plan. Only a real ksqlDB can show that the plan agrees with the rows.
import * as api from 'ksqlkit';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventually } from '../../../test/conformance/helpers.js';
import { runCase } from '../../../test/conformance/suite.js';
import { commandLine } from './support.ts';

const url = process.env.KSQLDB_URL;
const { folder, run, write } = await commandLine();

async function check({ ksql, create, createStream, createTable }) {
  const s = await createStream('k STRING KEY, n BIGINT, p DECIMAL(12, 2), t TIMESTAMP');
  const u = await createTable('k STRING PRIMARY KEY, n INT');
  const w = await create(
    'TABLE',
    () => `AS SELECT k, COUNT(*) AS c FROM ${s} WINDOW TUMBLING (SIZE 1 MINUTE) GROUP BY k`,
  );
  const parameters = { k: 'STRING', ns: 'ARRAY<BIGINT>', p: 'DECIMAL(12, 2)', t: 'TIMESTAMP', most: 'INT' };
  const expected = {
    [`SELECT p * 2, t AS sent FROM ${s} WHERE k = \${k} AND n IN (\${ns}) AND p > \${p} AND t < \${t} LIMIT \${most}`]:
      'KSQL_COL_0: string | null; SENT: Date | null;',
    [`SELECT * FROM ${w}`]: 'K: string; WINDOWSTART: bigint; WINDOWEND: bigint; C: bigint | null;',
    [`SELECT c FROM ${w} EMIT CHANGES`]: 'C: bigint | null;',
    [`SELECT AVG(n) AS mean, k, WINDOWEND FROM ${s} WINDOW SESSION (1 HOUR) GROUP BY k EMIT CHANGES`]:
      'MEAN: number | null; K: string; WINDOWEND: bigint;',
    [`SELECT s.k, u.n, p FROM ${s} s LEFT JOIN ${u} u ON s.k = u.k EMIT CHANGES`]:
      'S_K: string | null; U_N: number | null; P: string | null;',
  };
  const queries = Object.keys(expected).map((sql, index) => [
    `q${index}`,
    { sql, ...(index === 0 && { parameters }) },
  ]);
  write('queries.json', JSON.stringify(Object.fromEntries(queries)));
  expect(await run(['types', '--url', url, '--queries=queries.json', `--source=${s}`])).toMatchObject({
    status: 0,
    stderr: '',
  });

  const text = readFileSync(join(folder, 'ksql-types.ts'), 'utf8').replace(/\s+/g, ' ');
  for (const [index, [sql, members]] of Object.entries(expected).entries()) {
    expect(text).toContain(`Q${index}QueryRow { ${members} }`);
    const stream = await eventually(() => ksql.streamQuery(sql.replace(/ WHERE .*/, '')));
    stream.close();
    expect(stream.columns.map(({ name }) => name)).toEqual(members.match(/\w+(?=:)/g));
  }
}

test.skipIf(!url)('the types of named queries have the columns that ksqlDB sends', () =>
  runCase({ run: check }, { api, options: { url }, real: true }),
);

async function checkStrings({ create, createStream }) {
  const s = await createStream('k STRING KEY, n INT, t TIMESTAMP, d DATE, tm TIME, ok BOOLEAN');
  const w = await create(
    'TABLE',
    () => `AS SELECT k, COUNT(*) AS c FROM ${s} WINDOW TUMBLING (SIZE 1 HOUR) GROUP BY k`,
  );
  const queries = [
    `SELECT k FROM ${s} WHERE ROWTIME >= \${a} AND t < \${b}`,
    `SELECT k FROM ${s} WHERE n IN (\${a}) AND d = \${b} EMIT CHANGES`,
    `SELECT k FROM ${s} WHERE tm > \${a} AND ROWTIME > \${a} AND ok IN (\${b}) EMIT CHANGES`,
    `SELECT k FROM ${w} WHERE k = \${a} AND WINDOWSTART >= \${b}`,
  ].map((sql, index) => [`q${index}`, { sql, parameters: { a: 'STRING', b: 'STRING' } }]);
  write('strings.json', JSON.stringify(Object.fromEntries(queries)));
  expect(await run(['types', '--url', url, '--queries=strings.json', `--source=${s}`])).toMatchObject({
    stdout: expect.stringContaining('Queries: 4.'),
    stderr: '',
  });
}

test.skipIf(!url)('a STRING parameter may stand for a time, a number or a boolean', () =>
  runCase({ run: checkStrings }, { api, options: { url }, real: true }),
);
