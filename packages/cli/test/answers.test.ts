// The layout of each kind of answer that a real server gave.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { answerItems, answerText } from '../src/display/answers.ts';
import { table } from '../src/display/table.ts';
import { textWidth } from '../src/display/wrap.ts';
import { local } from './support.ts';

const answers = new Map(
  readFileSync(local('../../../test/recordings/admin.jsonl'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
    .filter(({ request, response }) => request.path === '/ksql' && response.status === 200)
    .flatMap(({ response }) => JSON.parse(response.chunks.join('')))
    .reverse()
    .map((answer) => [answer.statementText, answer]),
);

test.each([
  ['SHOW STREAMS;', /^BIG +BIG +KAFKA +AVRO$/m],
  ['SHOW TABLES;', /^HOURLY .* yes$/m],
  ['SHOW TOPICS;', /^BIG +2 +1$/m],
  ['SHOW TOPICS EXTENDED;', /Consumers +Groups$/m],
  ['SHOW QUERIES;', /^CSAS_BIG_3 +PAUSED +BIG +PERSISTENT +CREATE STREAM BIG/m],
  ['SHOW QUERIES EXTENDED;', /^ {2}0_1 +orders +1 +-1 +-1$/m],
  ['SHOW STREAMS EXTENDED;', /^Name +BIG$[^]*^Name +ORDERS$/m],
  ['SHOW FUNCTIONS;', /^CONVERT_TZ +SCALAR +DATE \/ TIME$/m],
  ['SHOW TYPES;', /^POINT +STRUCT<`X` INTEGER, `Y` INTEGER>$/m],
  ['SHOW VARIABLES;', /^a +b$/m],
  ['SHOW CONNECTORS;', /^my-sink +sink +RUNNING/m],
  ['SHOW CONNECTOR PLUGINS;', /FileStreamSinkConnector +sink +4\.3\.1$/m],
  ['DESCRIBE ORDERS;', /^Timestamp +PLACED$[^]*^ {2}ID +BIGINT +key$[^]*DECIMAL\(10, 2\)/m],
  ['DESCRIBE BIG EXTENDED;', /^ {2}CSAS_BIG_3 +orders +0 +0 +1 +0$/m],
  ['DESCRIBE FUNCTION ABS;', /^ {2}ABS\(val DOUBLE\) → DOUBLE$/m],
  ['DESCRIBE CONNECTOR `my-sink`;', /^ +0 +RUNNING +127\.0\.0\.1:8083$/m],
  ['EXPLAIN CSAS_BIG_3;', /^Execution plan\n +> \[ SINK \]/m],
])('%s is readable in 80 columns', (statement, expected) => {
  const text = answerText(answers.get(statement), 80);
  expect(text).toMatch(expected);
  expect(text).not.toMatch(/undefined|\[object|\{"|\\[nt]/);
  expect(Math.max(...text.split('\n').map(textWidth))).toBeLessThanOrEqual(80);
  expect(answerItems(answers.get(statement))).not.toHaveLength(0);
});

test('an unknown kind of answer is laid out by its shape, with control characters escaped', () => {
  const answer = { '@type': 'new', 'a\x1b': '\x07', tags: ['x', 'y'], parts: [{ id: 1 }], host: { port: 2 } };
  expect(answerText(answer, 80)).toBe(
    'a\\u001b  \\u0007\ntags     x, y\n\nparts\n  id\n  ──\n   1\n\nhost\n  port  2\n',
  );
});

test("a push query's heading comes at once, and again when a column widens", () => {
  const format = table([{ name: 'K', type: 'STRING' }], 80, true);
  expect(format([])).toBe(`K\n${'─'.repeat(13)}\n`);
  expect(format([{ row: { K: 'a' }, deleted: true }])).toMatch(/^a +\(deleted\)\n$/);
  expect(format([{ row: { K: 'b'.repeat(15) } }])).toBe(`\nK\n${'─'.repeat(15)}\n${'b'.repeat(15)}\n`);
});
