// Readers of a response that is replayed from memory. They run in every runtime.
import { createClient } from 'ksqlkit';
import { parse } from 'lossless-json';
import * as shapes from '../support/shapes.mjs';
import { stopwatch } from '../support/stopwatch.mjs';

const { formats, replay, responseBytes } = shapes;
/** Each row is stored, so that no engine can skip making it. */
export const kept = { row: undefined };

/** What a program would do by hand. With `JSON.parse` it rounds BIGINT and DECIMAL, and makes no `Date`. */
async function* plainRows(response, parseLine) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let names;
  let rest = '';
  for (let chunk; (chunk = (await reader.read()).value) !== undefined;) {
    const lines = (rest + chunk).split('\n');
    rest = lines.pop();
    for (const line of lines) {
      const values = parseLine(line);
      if (!names) {
        names = values.columnNames;
        continue;
      }
      const row = {};
      for (let index = 0; index < names.length; index++) row[names[index]] = values[index];
      yield row;
    }
  }
}

export async function countRows(rows) {
  let count = 0;
  for await (const row of rows) {
    kept.row = row;
    count++;
  }
  return count;
}

async function countBatches(batches) {
  let count = 0;
  for await (const rows of batches) {
    for (const row of rows) {
      kept.row = row;
      count++;
    }
  }
  return count;
}

const side =
  (format, read) =>
  ({ shape, rows }) => {
    const fetch = replay(responseBytes(shapes[shape], format, rows));
    return async () => {
      const stop = stopwatch();
      return stop(await read(fetch), rows);
    };
  };

const query = (fetch) => createClient({ url: 'http://replay', fetch }).streamQuery('SELECT * FROM s');

export const plain = side(formats.delimited, async (fetch) =>
  countRows(plainRows(await fetch(), JSON.parse)),
);
export const lossless = side(formats.delimited, async (fetch) => countRows(plainRows(await fetch(), parse)));
export const forAwait = side(formats.v1, async (fetch) => countRows(await query(fetch)));
export const batches = side(formats.v1, async (fetch) => countBatches((await query(fetch)).batches()));
