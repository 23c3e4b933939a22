import { namedQuery, sql, ValueError } from 'ksqlkit';
import { describe, expect, test } from 'vitest';

describe('sql.join', () => {
  const filters = [sql`a = ${"it's"}`, sql`b > ${2}`];

  test.each([
    [undefined, ', '],
    [' AND ', ' AND '],
    ['or', ' or '],
    ['\n', '\n'],
    [sql` AND NOT `, ' AND NOT '],
    [sql` || ${'-'} || `, " || '-' || "],
  ])('puts %s between fragments', (separator, between) => {
    expect(sql.join(filters, separator).text).toBe(`a = 'it''s'${between}b > 2`);
  });

  test('writes anything but a fragment as a value', () => {
    expect(sql.join(new Set(['1 OR 1', 2n]), sql` + `).text).toBe("'1 OR 1' + 2");
  });

  test.each([' OR 1 = 1 OR ', ';', '--', '', null, 5])('refuses %j as a separator', (separator) => {
    expect(() => sql.join(filters, separator)).toThrow(/as the separator/);
  });

  test.each([[[]], ['text'], [null], [{}], [sql`a`]])('refuses %j as the fragments', (fragments) => {
    expect(() => sql.join(fragments)).toThrow(ValueError);
  });
});

describe('a query as a cache key', () => {
  const named = namedQuery('byShop');
  const queries = () => [
    ...['north', 'south', '1', 1, 1.5, null, new Date(0), new Date(1)].flatMap((shop) => [
      sql`SELECT * FROM pies WHERE shop = ${shop}`,
      named({ shop }),
    ]),
    named({ shop: 1n }),
    namedQuery('other')({ shop: 'north' }),
  ];

  test.each([String, JSON.stringify])('differs between queries, and only then: %o', (key) => {
    const keys = queries().map((query) => key(query));
    expect(new Set(keys).size).toBe(keys.length);
    expect(queries().map((query) => key(query))).toEqual(keys);
  });

  test('is the SQL itself', () => {
    expect(`${sql`SELECT ${'a'}`}`).toBe("SELECT 'a'");
    expect(JSON.stringify(sql`SELECT ${'a'}`)).toBe(`"SELECT 'a'"`);
  });

  test('tells a variable from a value that looks like one', () => {
    expect(JSON.stringify(sql`SELECT ${'${a}'}`)).not.toBe(JSON.stringify(sql`SELECT '\${a}'`));
  });

  test('also works for a cache that compares properties', () => {
    expect(sql`SELECT ${'a'}`).toEqual(sql`SELECT ${'a'}`);
    expect(sql`SELECT ${'a'}`).not.toEqual(sql`SELECT ${'b'}`);
    expect(structuredClone(named({ shop: 'a' }))).toEqual({ name: 'byShop', parameters: { shop: 'a' } });
  });
});
