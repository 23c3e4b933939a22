// A named query's `match`, applied to the text of a result. match.test.ts runs it through a gateway.
import { parseColumns, RowLayout } from '@ksqlkit/core/internal';
import { describe, expect, test } from 'vitest';
import { MemoryAccount, MemoryBudget } from '../src/base/memory-budget.ts';
import { CallerRows } from '../src/rows/caller-rows.ts';
import { filterRows, READ_LIMITS } from '../src/rows/filter.ts';
import { RowFormat } from '../src/rows/row-format.ts';
import { TenantMatcher } from '../src/rows/tenant-matcher.ts';

const OWNER = [['OWNER', 'who']];
const SCHEMA = '`K` STRING, `OWNER` STRING';
const KEY = { key: [{ name: 'K' }] };

const header = (schema = SCHEMA, rest = {}) =>
  `[${JSON.stringify({ header: { queryId: 'q', schema, ...rest } })},\n`;
const row = (...values) => `{"row":{"columns":${JSON.stringify(values)}}},\n`;
const deleted = (...values) => `{"row":{"columns":${JSON.stringify(values)},"tombstone":true}},\n`;
const end = (message = 'Query Completed') => `{"finalMessage":"${message}"}]`;
const FAILURE = '{"errorMessage":{"error_code":40001,"message":"Bad row of bob"}}]\n';

function accountOf(limit = Infinity) {
  const holder = {
    callers: new Map([['ann', 1]]),
    isLoading: false,
    fail: (error) => (holder.error = error),
  };
  return new MemoryAccount(new MemoryBudget(limit, Infinity), holder);
}

describe('tenants', () => {
  const matcherOf = (type) => new TenantMatcher(OWNER, parseColumns(`\`OWNER\` ${type}`, 8));

  test.each([
    ['STRING', 'ann', '"\\u0061nn"', '"Ann"'],
    ['STRING', '1', '"1"', '"1.0"'],
    ['INTEGER', 7, '7', '70'],
    ['BOOLEAN', true, 'true', 'false'],
    ['BIGINT', 9007199254740993n, '9007199254740993', '9007199254740992'],
    ['DECIMAL(30, 2)', '90071992547409.93', '90071992547409.930', '90071992547409.94'],
    ['DECIMAL(30, 2)', '9007199254740993.1', '9007199254740993.10', '9007199254740993.11'],
    ['DOUBLE', 1.5, '1.50', '1.25'],
    ['DOUBLE', Infinity, '"Infinity"', '"-Infinity"'],
    ['BYTES', Uint8Array.of(1), '"AQ=="', '"Ag=="'],
  ])('a %s is compared by its exact value: %s', (type, value, own, other) => {
    const matcher = matcherOf(type);
    const tenant = matcher.tenantOfCaller(OWNER, [value]);
    expect(matcher.tenantOfRow([own])).toBe(tenant);
    expect([tenant, undefined]).not.toContain(matcher.tenantOfRow([other]));
  });

  test.each([[['null']], [[]], [['"text"']]])('a row of %j belongs to nobody', (cells) => {
    expect(matcherOf('INTEGER').tenantOfRow(cells)).toBeUndefined();
  });

  test('several columns must all be equal, and their values do not run together', () => {
    const match = [...OWNER, ['TEAM', 'team']];
    const matcher = new TenantMatcher(match, parseColumns('`TEAM` INTEGER, `OWNER` INTEGER', 8));
    const tenant = matcher.tenantOfCaller(match, [1, 23]);
    const rows = ['23 1', '3 12', '23 2', '4 1'].map((text) => text.split(' '));
    expect(rows.map((cells) => matcher.tenantOfRow(cells) === tenant)).toEqual([true, false, false, false]);
  });

  test('with no match, everyone is one tenant', () => {
    const matcher = new TenantMatcher([], parseColumns(SCHEMA, 8));
    expect(matcher.tenantOfRow(['null', 'null'])).toBe(matcher.tenantOfCaller([], []));
    expect([matcher.isEmpty, matcherOf('STRING').isEmpty]).toEqual([true, false]);
  });

  test('a parameter that does not fit its column is named', () => {
    expect(() => matcherOf('INTEGER').tenantOfCaller(OWNER, ['ann'])).toThrow(
      'The parameter who cannot equal OWNER, which is of type INTEGER.',
    );
  });
});

describe("one caller's rows", () => {
  const layout = new RowLayout(parseColumns(SCHEMA, 8), KEY);
  const put = (K) => ({ key: layout.keyOfRow([`"${K}"`]), cells: [`"${K}"`, '"ann"'] });
  const remove = (K) => ({ key: put(K).key, cells: undefined });
  const rowsOf = (hidesDeletes, account) =>
    new CallerRows(new RowFormat(layout, true), hidesDeletes, account);

  test('every delete is sent if none is hidden', () => {
    expect(rowsOf(false, accountOf()).write([put('a'), remove('b')])).toBe(
      row('a', 'ann') + deleted('b', null),
    );
  });

  test('a row counts towards the memory limit once, until it is deleted or the query ends', () => {
    const account = accountOf();
    const rows = rowsOf(true, account);
    const bytesAfter = (...changes) => (rows.write(changes), account.bytes);
    const one = bytesAfter(put('a'));
    expect(one).toBeGreaterThan(2 * deleted('a', null).length);
    expect([bytesAfter(put('a')), bytesAfter(put('b')), bytesAfter(remove('a'))]).toEqual([
      one,
      2 * one,
      one,
    ]);
    rows.close();
    expect(account.bytes).toBe(0);
  });
});

describe('a filtered result', () => {
  /** Returns what ann is sent of these chunks, or else that text and the error that followed it. */
  async function filter(chunks, { key, match = OWNER, retainMs, forTable = false, account } = {}) {
    const rest = [chunks].flat();
    const upstream = async () => (rest.length > 0 ? new TextEncoder().encode(rest.shift()) : undefined);
    const options = { rules: { match, retainMs }, values: ['ann'], forTable };
    let text = '';
    try {
      const read = await filterRows(upstream, key, options, account ?? accountOf());
      for (let bytes; (bytes = await read());) text += new TextDecoder().decode(bytes);
      return text;
    } catch (error) {
      return { text, status: error.status, message: error.message };
    }
  }

  test("has the caller's rows, the tokens and the server's last message", async () => {
    const token = '{"continuationToken":{"continuationToken":"t"}},\n';
    const [first, second] = [row('a', 'ann') + row('b', 'ann'), row('e', 'ann')];
    const chunks = [
      '\n',
      header(),
      first + row('c', 'bob'),
      row('d', null),
      token,
      second,
      end('Limit Reached'),
    ];
    expect(await filter(chunks)).toBe(header() + first + token + second + end('Limit Reached'));
  });

  test('begins at its header, without waiting for a row', async () => {
    const chunks = [header(), row('a', 'ann')].map((text) => new TextEncoder().encode(text));
    const options = { rules: { match: OWNER }, values: ['ann'] };
    const read = await filterRows(async () => chunks.shift(), undefined, options, accountOf());
    expect(new TextDecoder().decode(await read())).toBe(header());
  });

  test('keeps the delimited format', async () => {
    const head = '{"queryId":"q","columnNames":["K","OWNER"],"columnTypes":["STRING","STRING"]}\n';
    const own = '["a","ann"]\n{"continuationToken":"t"}\n';
    expect(await filter(`${head}["b","bob"]\n${own}`)).toBe(head + own);
  });

  test('is closed only if the server closed it', async () => {
    expect(await filter([header(), row('a', 'bob'), ']'])).toBe(header() + end());
    expect(await filter([header(), row('a', 'ann')])).toBe(header() + row('a', 'ann'));
    expect(await filter([])).toEqual({ text: '', status: 502, message: expect.stringContaining('cut off') });
  });

  test("leaves out another gateway's markers", async () => {
    expect(await filter(`${header()}{"gateway":{"current":true}},\n`)).toBe(header());
  });

  test('has the delete of a row that the caller was sent, once, and no other', async () => {
    const body = [
      row('a', 'ann'),
      row('b', 'bob'),
      deleted('b', null),
      deleted('a', null),
      deleted('a', null),
    ];
    expect(await filter([header(), ...body], { key: KEY })).toBe(header() + body[0] + body[3]);
  });

  test('has a delete for a row that moves to another tenant', async () => {
    expect(await filter(header() + row('a', 'ann') + row('a', 'bob'), { key: KEY })).toBe(
      header() + row('a', 'ann') + deleted('a', null),
    );
  });

  test.each([
    ['is not known', undefined, deleted('b', 'bob')],
    ['is not in the delete', KEY, deleted(null, 'bob')],
  ])('has a blank delete if the key %s', async (_, key, line) => {
    expect(await filter(header() + line, { key })).toBe(header() + deleted(null, null));
  });

  test('shows an id in place of a key that was not selected', async () => {
    const key = { ...KEY, hidden: 1, dropped: 0 };
    const schema = '`OWNER` STRING, `K` STRING';
    const body = row('ann', 'a') + row('ann', 'b') + row('ann', 'a') + deleted(null, 'b');
    const text = await filter(header(schema) + body, { key });
    expect(text.slice(text.indexOf('\n') + 1)).toBe(
      row('ann', 1) + row('ann', 2) + row('ann', 1) + deleted(null, 2),
    );
    expect(await filter(header(schema), { key, match: [['K', 'who']] })).toMatchObject({
      message: expect.stringContaining('The match column K is not among'),
    });
  });

  test('leaves out the columns that were added to find the key, and tells a live table the key', async () => {
    const body = header(`${SCHEMA}, \`EXTRA\` STRING`) + row('a', 'ann', 'x');
    expect(await filter(body, { key: { ...KEY, dropped: 1 }, forTable: true })).toBe(
      header(SCHEMA, { gateway: { key: ['K'] } }) + row('a', 'ann'),
    );
  });

  test('drops windows that are older than retainMs', async () => {
    const head = header(`${SCHEMA}, \`WINDOWEND\` BIGINT`);
    const text = await filter([head, row('a', 'ann', 1000), row('b', 'ann', 9000)], {
      key: KEY,
      retainMs: 10,
    });
    expect(text).toContain(deleted('a', null, null));
  });

  test("has the rows before an error, and the server's words only if there is no match", async () => {
    const text = header() + row('a', 'ann');
    const hidden = { status: 400, message: expect.not.stringContaining('bob') };
    expect(await filter(text + FAILURE)).toEqual({ text, ...hidden });
    expect(await filter(`[${FAILURE}`)).toEqual({ text: '', ...hidden });
    expect(await filter(text + FAILURE, { match: [] })).toEqual({
      text,
      status: 400,
      message: 'Bad row of bob',
    });
  });

  test('fails at a row that has no key, and is not closed as if it were complete', async () => {
    const text = header() + row('a', 'ann');
    expect(await filter([text, row(null, 'ann') + end()], { key: KEY })).toMatchObject({ text, status: 400 });
  });

  test('fails at a line that is too long', async () => {
    const text = header() + row('a'.repeat(100_000), 'ann');
    const endless = Array(2).fill(' '.repeat(READ_LIMITS.lineBytes / 2 + 1));
    expect(await filter([text, ...endless])).toMatchObject({ text, status: 502 });
  });

  test('is ended when its keys do not fit in memory', async () => {
    const account = accountOf(1);
    await filter(header() + row('a', 'ann'), { key: KEY, account });
    expect(account.holder.error).toMatchObject({ status: 413 });
  });
});
