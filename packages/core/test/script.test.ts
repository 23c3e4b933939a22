import { createClient, ScriptError } from 'ksqlkit';
import { expect, test } from 'vitest';

/** Runs a script against a server that refuses the word BAD and warns of each UNDEFINE. */
async function run(script, options) {
  const sent = [];
  const fetch = async (_, { body }) => {
    const { ksql } = JSON.parse(body);
    sent.push(ksql);
    if (ksql.includes('BAD')) return Response.json({ error_code: 40001, message: 'no' }, { status: 400 });
    const warning = { '@type': 'warning_entity', message: 'unknown' };
    return Response.json((ksql.match(/UNDEFINE/g) ?? []).map(() => warning));
  };
  const ksql = createClient({ url: 'http://ksql', fetch });
  return { sent, outcome: await ksql.executeScript(script, options).catch((error) => error) };
}

const LINES = ['-- é', '--', "A 'é😀';;", '', '/* ; */ B', '  --', '  c; --', '------', 'D --'];
const SCRIPT = LINES.join('\n');
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  ['LF', SCRIPT],
  ['CRLF', LINES.join('\r\n')],
  ['CR', LINES.join('\r')],
  ['text with a mark', `\uFEFF${SCRIPT}`],
  ['UTF-8', Buffer.from(SCRIPT)],
  ['UTF-8 with a mark', new TextEncoder().encode(`\uFEFF${SCRIPT}`).buffer],
  ['UTF-16LE', utf16(SCRIPT)],
  ['UTF-16LE with a mark', utf16(`\uFEFF${SCRIPT}`)],
  ['UTF-16BE', utf16(SCRIPT).swap16()],
  ['UTF-16BE with a mark', utf16(`\uFEFF${SCRIPT}`).swap16()],
])('runs every statement of %s', async (_, script) => {
  const { sent, outcome } = await run(script);
  expect(sent.map((text) => text.replace(/\s+/g, ' '))).toEqual(["A 'é😀';", 'B c;', 'D;']);
  expect(outcome.map(({ line }) => line)).toEqual([3, 5, 9]);
});

test('leaves dashes and line ends inside quotes alone', async () => {
  const statement = "A '--\r\n;' `--\n`;";
  expect((await run(statement)).sent).toEqual([statement]);
});

test('a script of comments runs nothing', async () => {
  expect(await run('-- a;\n/* b; */\n--')).toEqual({ sent: [], outcome: [] });
});

test.each([
  ['an open quote', "A;\nB 'x;\nC;", /never closed/],
  ['an open comment', 'A;\n/* B;\nC;', /never closed/],
  ['a query', 'A;\nselect 1;', /cannot run SELECT/],
  ['Latin-1', Buffer.from("A;\nB 'é';", 'latin1'), /Save the file as UTF-8/],
  ['a NUL', 'A;\nB\0;', /Save the file as UTF-8/],
])('refuses %s before anything runs', async (_, script, message) => {
  const { sent, outcome } = await run(script);
  expect(outcome).toBeInstanceOf(ScriptError);
  expect(outcome).toMatchObject({ line: 2, results: [], message: expect.stringMatching(message) });
  expect(sent).toEqual([]);
});

test('stops at the first failure, and says what ran', async () => {
  const { sent, outcome } = await run('A;\n\nBAD\nx;\nC;');
  expect(sent).toHaveLength(2);
  expect(outcome).toMatchObject({
    code: 'script_failed',
    line: 3,
    results: [{ line: 1, sql: 'A;', warnings: [] }],
    cause: { status: 400 },
  });
});

test('carries settings forward, and gives a warning only to its own statement', async () => {
  const { sent, outcome } = await run("set 'a'='b'; A; UNDEFINE x; B;");
  expect(sent.at(-1)).toBe("set 'a'='b';UNDEFINE x;B;");
  expect(outcome.map(({ warnings }) => warnings)).toEqual([[], [], ['unknown'], []]);
});

test('an abort rejects with its reason', async () => {
  expect((await run('A;', { signal: AbortSignal.abort('stop') })).outcome).toBe('stop');
});
