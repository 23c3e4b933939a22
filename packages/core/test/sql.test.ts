import fc from 'fast-check';
import { createClient, sql, UsageError, ValueError } from 'ksqlkit';
import { describe, expect, test } from 'vitest';
import { recordings, replay } from '../../../test/support/recordings.ts';
import { tokenize, tokenValue } from '../src/sql/lexer.ts';
import { isPushQuery, singleStatement, splitStatements } from '../src/sql/statements.ts';
import { runs, text } from './arbitraries.ts';

const kinds = (source) => [...tokenize(source)].map((token) => `${token.kind} ${token.text}`);

describe('the lexer', () => {
  test.each(recordings('lexing').filter(({ response }) => response.status === 200))(
    'agrees with the server that $name',
    ({ request, response }) => {
      const source = JSON.parse(request.body[0]).ksql;
      const found = splitStatements(source).map(({ tokens, terminator }) =>
        source.slice(tokens[0].start, terminator.end),
      );
      expect(found).toEqual(JSON.parse(response.chunks.join('')).map((entity) => entity.statementText));
    },
  );

  test('tells numbers from names that start with a digit', () => {
    expect(kinds('1 1.5 .5e-3 1e5 1e+5 1x 1e5x a.b->c ${v} ${1}')).toEqual([
      ...['1', '1.5', '.5e-3', '1e5', '1e+5'].map((number) => `number ${number}`),
      ...['word 1x', 'word 1e5x', 'word a', 'symbol .', 'word b', 'symbol ->', 'word c', 'variable ${v}'],
      ...['symbol $', 'symbol {', 'number 1', 'symbol }'],
    ]);
  });

  test('covers any text with tokens and white space', () => {
    const property = fc.property(fc.array(text), (parts) => {
      const source = parts.join(' ');
      let at = 0;
      for (const token of tokenize(source)) {
        expect(source.slice(at, token.start)).toMatch(/^[ \t\r\n]*$/);
        expect(token.end).toBeGreaterThan(token.start);
        at = token.end;
      }
      expect(source.slice(at)).toMatch(/^[ \t\r\n]*$/);
    });
    fc.assert(property, runs(500));
  });

  test.each([
    ['SELECT * FROM s emit changes', true],
    ['SELECT * FROM s EMIT /* c */ FINAL LIMIT 3;', true],
    ["SELECT 'EMIT CHANGES' FROM s -- EMIT CHANGES", false],
    ['SELECT emit changes FROM s', false],
  ])('knows whether %s is a push query', (source, push) => {
    expect(isPushQuery(singleStatement(source).tokens)).toBe(push);
  });
});

describe('a single statement', () => {
  test.each([
    ['SHOW STREAMS', 'SHOW STREAMS;'],
    ['SHOW STREAMS -- all', 'SHOW STREAMS; -- all'],
    ["  select ';' ; /* ; */", "  select ';' ; /* ; */"],
  ])('%s is sent as %s', (given, sent) => {
    expect(singleStatement(given).text).toBe(sent);
  });

  test.each([
    ['DROP STREAM a; DROP STREAM b', /found 2/],
    ['-- nothing', /found 0/],
    ["DROP STREAM a\n'oops", /line 2 is never closed/],
    ['DROP STREAM a\n--\nDELETE TOPIC', /skip the line after the bare -- on line 2/],
    ["SET 'a'='b'", /properties option/],
    ['SELECT 1', /executeQuery/],
    [undefined, /Expected SQL/],
  ])('%j is refused unsent', async (statement, message) => {
    const fetch = replay();
    const refusal = createClient({ url: 'http://ksql', fetch }).executeStatement(statement);
    await expect(refusal).rejects.toThrow(UsageError);
    await expect(refusal).rejects.toThrow(message);
    expect(fetch.requests).toEqual([]);
  });
});

describe('the sql tag', () => {
  test('keeps any string or name inside one token', () => {
    const property = fc.property(text, text.filter(Boolean), (value, name) => {
      const tokens = [
        ...tokenize(
          sql`SELECT ${value}, ${sql.id(name)}, ${[value]}, ${sql.struct({ [name]: value })};`.text,
        ),
      ];
      expect(tokens.map(tokenValue)).toEqual(
        ['SELECT', value, ',', name, ',', 'ARRAY', '[', value, ']', ',', 'STRUCT', '(', name, ':=', value, ')', ';'], // prettier-ignore
      );
    });
    fc.assert(property, runs(1000));
  });

  test('nests fragments', () => {
    const where = sql`WHERE ${sql.id('a')} IN (${sql.list([1, 'b', sql`c + ${2n}`])})`;
    expect(sql`SELECT * FROM t ${where} ${sql.unsafe('LIMIT 1')}`.text).toBe(
      "SELECT * FROM t WHERE `a` IN (1, 'b', c + 2) LIMIT 1",
    );
  });

  test.each([
    [1.5, '1.5e+0'],
    [1e21, '1e+21'],
    [null, 'NULL'],
    [new Map([[1, true]]), 'MAP(1 := true)'],
    [sql.decimal(1e-7), '0.0000001'],
    [sql.decimal('19.90'), '19.90'],
    [sql.decimal(10n ** 20n), '100000000000000000000.'],
  ])('writes %o as %s', (value, literal) => {
    expect(sql`${value}`.text).toBe(literal);
  });

  test('refuses a value that holds itself', () => {
    const cycle = [];
    cycle.push(cycle);
    expect(() => sql`${cycle}`).toThrow(/hold itself/);
  });

  test.each([
    [undefined],
    [NaN],
    [[]],
    [{}],
    [[undefined]],
    [2n ** 63n],
    [new Date(NaN)],
    ['\ud800'],
    [Symbol()],
    [new Set([1])],
  ])('refuses %o', (value) => {
    expect(() => sql`${value}`).toThrow(ValueError);
  });

  test('refuses a value where its quotes would not hold', () => {
    const value = 'x\n OR true';
    for (const query of [
      sql`'${value}'`,
      sql`'%${value}%'`,
      sql`-- ${value}`,
      sql`/* ${value} */`,
      sql`${value}${value}`,
      sql`t${1}`,
    ]) {
      expect(() => query.text).toThrow(UsageError);
    }
    expect(() => sql('SELECT 1')).toThrow(/template tag/);
    expect(() => sql.list([])).toThrow(ValueError);
    expect(() => sql.decimal('1; DROP')).toThrow(ValueError);
  });
});
