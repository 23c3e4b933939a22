// Helpers for cases that check each change that a push query sends.
import { assert } from 'chai';
import { eventually, UNCACHED } from './helpers.js';

/** A row's values, as one string. */
export const text = (row) => Object.values(row).map(String).join(' ');

/**
 * Opens a push query. The function that it returns checks the query's next changes, each written as by `text`.
 * A delete starts with `-`.
 */
export async function follow(ksql, query, options = UNCACHED) {
  const stream = await ksql.streamQuery(`${query} EMIT CHANGES`, options);
  const changes = stream.changes();
  async function expectNext(...expected) {
    const actual = [];
    while (actual.length < expected.length) {
      const { type, row } = (await changes.next()).value;
      actual.push((type === 'delete' ? '-' : '') + text(row));
    }
    assert.deepEqual(actual, expected);
  }
  return Object.assign(expectNext, { queryId: stream.queryId });
}

/** Waits until a pull query gives these rows, in any order. */
export function pulls(ksql, query, expected) {
  return eventually(async () =>
    assert.sameMembers((await ksql.executeQuery(query)).rows.map(text), expected),
  );
}
