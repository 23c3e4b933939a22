import { assert } from 'chai';

export const EARLIEST = { properties: { 'auto.offset.reset': 'earliest' } };
export const UNCACHED = { properties: { ...EARLIEST.properties, 'cache.max.bytes.buffering': 0 } };

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Repeats `check` until it stops throwing, and gives its result. */
export async function eventually(check, timeoutMs = 90_000) {
  const deadline = Date.now() + timeoutMs;
  for (let wait = 10; ; wait = Math.min(wait * 2, 500)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await sleep(wait);
  }
}

/** Runs DDL. A real server fails it unrun when two callers send some at once, or when its node is behind. */
export async function ddl(ksql, statement, options) {
  for (let attempt = 1; ; attempt++) {
    try {
      return await ksql.executeStatement(statement, options);
    } catch (error) {
      if (attempt === 20 || !/newer producer|old epoch|fenced|waiting for command topic/i.test(error.message))
        throw error;
    }
    await sleep(Math.random() * 1000);
  }
}

/** The error that a promise rejects with. It must be of this class, and have these properties. */
export async function rejection(promise, type, properties = {}) {
  const error = await promise.then(
    () => assert.fail(`expected a ${type.name}`),
    (reason) => reason,
  );
  assert.instanceOf(error, type, error?.message);
  for (const [name, expected] of Object.entries(properties)) {
    if (expected instanceof RegExp) assert.match(error[name], expected);
    else assert.deepEqual(error[name], expected, `${name} of "${error.message}"`);
  }
  return error;
}

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

export const range = (count, make = (index) => index) =>
  Array.from({ length: count }, (_, index) => make(index));

/** Every row of a stream. */
export async function stored(ksql, name) {
  return (await ksql.executeQuery(`SELECT * FROM \`${name}\``, { maxRows: Infinity })).rows;
}

/** The first changes of a table, from the start of its topic, as `[type, row]`. */
export async function changesOf(ksql, table, count) {
  const changes = [];
  const stream = await ksql.streamQuery(`SELECT * FROM \`${table}\` EMIT CHANGES`, UNCACHED);
  for await (const { type, row } of stream.changes()) if (changes.push([type, row]) === count) break;
  return changes;
}

/** Waits until the server no longer lists a query. */
export function gone(ksql, queryId) {
  return eventually(async () => assert.notInclude(await queryIds(ksql), queryId));
}

/** With no persistent query running, a node lists only its own queries. Asking twice reaches both nodes of a round robin. */
export async function queryIds(ksql) {
  return [...(await ksql.listQueries()), ...(await ksql.listQueries())].map(({ id }) => id);
}
