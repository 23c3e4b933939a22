// An insert's `match`, on each type of column and each form of row. tenant-inserts.test.ts runs it through a gateway.
import { splitStatements } from '@ksqlkit/core/internal';
import { describe, expect, test } from 'vitest';
import { checkSupplied, InsertMatch } from '../src/inserts/match.ts';

const columnsWith = (kind) => [
  { name: 'ID', kind: 'STRING' },
  { name: 'OWNER', kind },
];
const matchOf = (kind, who) =>
  new InsertMatch({ match: { owner: 'who' } }, 'S', columnsWith(kind), { parameters: { who } });

function passesSql(match, rest) {
  try {
    match.checkStatement(splitStatements(`INSERT INTO s ${rest};`)[0].tokens);
    return true;
  } catch (error) {
    expect(error).toMatchObject({ status: 403, message: expect.stringContaining("caller's own") });
    return false;
  }
}

/** The text that is forwarded, and the numbers of the rows that are reported. */
async function filter(match, ...chunks) {
  const refused = [];
  const bytes = chunks.map((chunk) => (typeof chunk === 'string' ? new TextEncoder().encode(chunk) : chunk));
  const read = match.filterRows(
    async () => bytes.shift(),
    1000,
    (_, seq) => refused.push(seq),
  );
  let forwarded = '';
  for (let chunk; (chunk = await read());) forwarded += new TextDecoder().decode(chunk);
  return { forwarded, refused };
}

// prettier-ignore
describe.each([
  ['STRING', '12', { json: ['"12"', '"\\u00312"'], sql: ["'12'"] }, { json: ['12', '"012"', 'null', '"\\x"'], sql: ['12', "'12 '", 'NULL'] }],
  ['STRING', 'a b', { json: ['"a b"'], sql: ["'a b'"] }, { json: ['"A B"', '"ab"'], sql: ["'A B'", "'ab'"] }],
  ['INTEGER', -12, { json: ['-12'], sql: ['-12', '- 12'] }, { json: ['12', '-1', '-120', '"-12"'], sql: ['12', '-1', '-12 + 1'] }],
  ['INTEGER', '-120', { json: ['-120'], sql: ['-120'] }, { json: ['120'], sql: ['120'] }],
  ['INTEGER', '0', { json: ['0'], sql: ['0'] }, { json: ['null', 'false'], sql: ['NULL'] }],
  ['BIGINT', '9007199254740993', { json: ['9007199254740993'], sql: ['9007199254740993', "cast('9007199254740993' as bigint)"] }, { json: ['9007199254740992'], sql: ['9007199254740992'] }],
  ['BOOLEAN', false, { json: ['false'], sql: ['false', 'FALSE'] }, { json: ['true', 'null'], sql: ['TRUE', 'NOT FALSE'] }],
])('a %s column that must be %j', (kind, value, same, other) => {
  test('takes that value, and no other', async () => {
    const match = matchOf(kind, value);
    for (const [{ json, sql }, passes] of [[same, true], [other, false]]) {
      for (const text of json) expect((await filter(match, `{"OWNER":${text}}\n`)).refused, text).toEqual(passes ? [] : [0]);
      for (const text of sql) expect(passesSql(match, `VALUES ('a', ${text})`), text).toBe(passes);
    }
  });
});

test.each([
  ['INTEGER', '012'],
  ['INTEGER', ' 12'],
  ['INTEGER', '12 '],
  ['INTEGER', '1e3'],
  ['INTEGER', ''],
  ['INTEGER', [12]],
  ['STRING', 12],
  ['BOOLEAN', 'true'],
])('a %s column cannot be matched with %j', (kind, value) => {
  expect(() => matchOf(kind, value)).toThrow('supplies as who does not fit S.OWNER');
});

test('an exact column name wins over the upper-case one', () => {
  const columns = [...columnsWith('STRING'), { name: 'owner', kind: 'STRING' }];
  const match = new InsertMatch({ match: { owner: 'who' } }, 'S', columns, { parameters: { who: 'ann' } });
  expect(passesSql(match, "VALUES ('a', 'bob', 'ann')")).toBe(true);
  expect(passesSql(match, "VALUES ('a', 'ann', 'bob')")).toBe(false);
});

test('a null parameter is a missing one, but 0 is not', () => {
  const check = (b) => () => checkSupplied({ match: { A: 'a', B: 'b' } }, 'S', { parameters: { a: 1, b } });
  expect(check(null)).toThrow('need b');
  expect(check(0)).not.toThrow();
});

test.each([
  ["(owner) VALUES ('ann')", true],
  ["(id, owner) VALUES (CONCAT('a', 'b'), 'ann')", true],
  ["(id, owner) VALUES (ARRAY['(', 'b'][1], 'ann')", true],
  ["(id, owner) VALUES ('[', 'ann')", true],
  ["(id) VALUES ('ann')", false],
  ["(id, owner) VALUES ('a')", false],
  ["(owner) VALUES ('ann', 'bob')", false],
  ["(owner x) VALUES ('ann')", false],
  ["(owner, owner) VALUES ('ann', 'bob')", false],
  ["(owner) VALUES ('ann'), ('bob')", false],
  ["VALUES ('a', 'ann'), ('a', 'bob')", false],
  ["VALUES (CONCAT('a', 'ann', 'b'), 'bob')", false],
  ['VALUES', false],
])('INSERT INTO s %s passes: %s', (rest, passes) => {
  expect(passesSql(matchOf('STRING', 'ann'), rest)).toBe(passes);
});

describe('a stream of rows', () => {
  const [ann, bob] = ['{"OWNER":"ann"}\n', '{"OWNER":"bob"}\n'];
  const match = matchOf('STRING', 'ann');

  test('stops for good at the first foreign row, wherever its chunks are cut', async () => {
    const text = ann + ann + bob + ann + ann;
    for (let cut = 1; cut < text.length; cut++)
      expect(await filter(match, text.slice(0, cut), text.slice(cut))).toEqual({
        forwarded: ann + ann,
        refused: [2],
      });
  });

  test('has its last row checked, with or without a newline', async () => {
    expect(await filter(match, ann, ann.trim(), '')).toEqual({ forwarded: ann + ann, refused: [] });
    expect(await filter(match, ann, '')).toEqual({ forwarded: ann, refused: [] });
    expect(await filter(match, ann, bob.trim(), '')).toEqual({ forwarded: ann, refused: [1] });
    expect(await filter(match)).toEqual({ forwarded: '', refused: [] });
  });

  test.each([
    '\n',
    `${ann.trim()} ${bob}`,
    '{"OWNER":"ann","owner":"bob"}\n',
    '{"ID":"ann"}\n',
    '{"xOWNER`":"ann"}\n',
  ])('refuses %j', async (line) =>
    expect(await filter(match, line + ann)).toEqual({ forwarded: '', refused: [0] }),
  );

  test('must be UTF-8', async () => {
    await expect(filter(match, Uint8Array.of(0xff, 10))).rejects.toMatchObject({ status: 400 });
  });

  test('passes on the failure of its upload', async () => {
    const cut = new Error('cut');
    await expect(
      match.filterRows(
        () => Promise.reject(cut),
        1000,
        () => undefined,
      )(),
    ).rejects.toBe(cut);
  });
});

test('columns outside the match may hold anything', async () => {
  const line = '{"ID":"bob","OWNER":"ann"}\n';
  expect(await filter(matchOf('STRING', 'ann'), line)).toEqual({ forwarded: line, refused: [] });
});

test('errors name the columns of the match, and one that is missing or of another type', () => {
  const caller = { parameters: { who: 'ann' } };
  const create = (match, kind) => new InsertMatch({ match }, 'S', columnsWith(kind), caller);
  const [{ tokens }] = splitStatements("INSERT INTO s VALUES ('ann', 'bob');");
  expect(() => create({ id: 'who', owner: 'who' }, 'STRING').checkStatement(tokens)).toThrow('ID and OWNER');
  expect(() => create({ nope: 'who' }, 'STRING')).toThrow('S has no such column');
  for (const kind of ['DOUBLE', 'ARRAY<STRING>'])
    expect(() => create({ owner: 'who' }, kind)).toThrow(`owner is a ${kind}`);
});
