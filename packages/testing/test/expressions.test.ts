import { expect, test } from 'vitest';
import { create, start } from './support.ts';

/** The expression's value on a full row, and on a row of NULLs. */
async function evaluate(expression) {
  const { run, rows } = await start();
  await run(`
    ${create('STREAM R (N INT, S STRING, D DECIMAL(6,2), F DOUBLE, A ARRAY<INT>, T TIMESTAMP)')}
    INSERT INTO R VALUES (1, 'x_y', 10.25, 1.5e0, ARRAY[1, 2], '2024-01-01T10');
    INSERT INTO R (N) VALUES (NULL);`);
  return (await rows(`SELECT ${expression} FROM R;`)).map((row) => row.slice(1, -1));
}

// What ksqlDB 8.3.1 answers.
test.each([
  ["S + 'a'", '"x_ya"', '"nulla"'],
  ['-N', '-1', 'null'],
  ['2147483647 + N', '-2147483648', 'null'],
  ['D * 2', '20.50', 'null'],
  ['D + 0.001', '10.251', 'null'],
  ['D / 5', '2.0500000000000', 'null'],
  ['D / 3', 'null', 'null'],
  ['D % 3', '1.25', 'null'],
  ['F / 0', '"Infinity"', 'null'],
  ['NOT (N = 1)', 'false', 'true'],
  ['N <> 1', 'false', 'false'],
  ['N NOT IN (1)', 'false', 'true'],
  ['N IN (1, NULL)', 'true', 'false'],
  ['N NOT BETWEEN 0 AND 2', 'false', 'true'],
  ["S LIKE 'x!_%' ESCAPE '!'", 'true', 'null'],
  ["S NOT LIKE 'z%'", 'true', 'null'],
  ["CASE WHEN S LIKE 'x%' THEN 1 ELSE 0 END, CASE WHEN N = 2 THEN 'a' ELSE 'b' END", '1,"b"', 'null,"b"'],
  ["T > '2023'", 'true', 'false'],
  ['A[1], A[-1], A[0], A[9]', '1,2,null,null', 'null,null,null,null'],
  ['A = ARRAY[1, 2]', 'true', 'false'],
  ["STRUCT(X := N)->X, MAP('a' := N)['a']", '1,1', 'null,null'],
  ['ARRAY[N + 1]', '[2]', '[null]'],
  ['CAST(D AS INT), CAST(D AS DECIMAL(2,1))', '10,null', 'null,null'],
  ['CAST(F AS DECIMAL(3,0)), CAST(F AS STRING)', '2,"1.5"', 'null,null'],
  ['CAST(T AS DATE), CAST(T AS STRING)', '"2024-01-01","2024-01-01T10:00:00.000"', 'null,null'],
])('%s', async (expression, ...expected) => {
  expect(await evaluate(expression)).toEqual(expected);
});

test.each([
  ['ARRAY[1, 2.5]', '[1.0,2.5]'],
  ['4.9e-324, -0e0, CAST(1e7 AS STRING)', '4.9E-324,-0.0,"1.0E7"'],
  ["CAST(1e10 AS INT), CAST('1.5' AS INT), CAST('y' AS BOOLEAN)", '2147483647,null,true'],
  ["CAST('AQID' AS BYTES)", '"AQID"'],
  ["CAST('0001-01-01' AS TIMESTAMP)", '"0001-01-03T00:00:00.000"'],
  ["CAST('1582-10-10' AS TIMESTAMP)", '"1582-09-30T00:00:00.000"'],
  ["CAST('1500-03-10' AS DATE), CAST('+10000-03-10' AS DATE)", '"1500-03-10","+10000-03-10"'],
])('%s', async (expression, expected) => {
  expect(await evaluate(expression)).toEqual([expected, expected]);
});

test.each([
  ["N = '1'", 'Cannot compare INTEGER to STRING'],
  ['N = NULL', 'IS NULL'],
  ['CAST(1 AS TIMESTAMP)', 'does not convert'],
  ['NOPE', "'NOPE' cannot be resolved"],
  ['N, N', 'Duplicate column name'],
  ['N AS size', 'line 1:13: Syntax Error'],
  ['UCASE(S)', 'not supported by the in-memory server'],
  ['CASE WHEN N = 1 THEN 2 END', 'not supported by the in-memory server'],
  ["N IN ('1')", 'not supported by the in-memory server'],
])('%s is refused', async (expression, message) => {
  await expect(evaluate(expression)).rejects.toThrow(message);
});

test('nesting without end is refused', async () => {
  await expect(evaluate('('.repeat(50_000))).rejects.toThrow('nests this deep');
});
