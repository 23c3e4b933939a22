// Readers of a busy push query on a real server. Each is timed from its first row, since a query takes a while to start.
import KsqldbClient from 'ksqldb-client';
import handlers from 'ksqldb-client/lib/Handlers/index.js';
import { createClient } from 'ksqlkit';
import { EARLIEST } from '../../test/conformance/helpers.js';
import { stopwatch } from '../support/stopwatch.mjs';

export function discard({ url, sql, rows }) {
  const headers = { accept: 'application/vnd.ksql.v1+json', 'content-type': 'application/json' };
  return async () => {
    const body = JSON.stringify({ sql, ...EARLIEST });
    const reader = (await fetch(`${url}/query-stream`, { method: 'POST', headers, body })).body.getReader();
    let stop;
    let last = [];
    for (let chunk; (chunk = (await reader.read()).value);) {
      stop ??= Buffer.from(chunk).includes('{"row"') ? stopwatch() : undefined;
      last = [last.at(-1) ?? chunk, chunk];
    }
    return stop(Buffer.concat(last).includes('Limit Reached') ? rows : 0, rows);
  };
}

/** ksqldb-client throws unless each chunk is one row, which on a busy query some are not. This cuts them for it. */
function feedByLine({ prototype }) {
  const { handleData } = prototype;
  let text = '';
  prototype.handleData = function (chunk) {
    text += chunk;
    for (let end; (end = text.indexOf('\n') + 1) > 0; text = text.slice(end))
      handleData.call(this, text.slice(0, end));
  };
}

export async function ksqldbClient({ url, sql, rows }) {
  feedByLine(handlers.StreamQueryHandler);
  const { protocol, hostname, port } = new URL(url);
  const client = new KsqldbClient({ host: `${protocol}//${hostname}`, port });
  await client.connect();
  return async () => {
    let stop;
    let count = 0;
    const onData = (data) => {
      if (!data.rows) return;
      stop ??= stopwatch();
      count += data.rows.length;
    };
    await client.streamQuery(sql, onData, EARLIEST);
    return stop(count, rows);
  };
}

export function ksqlkit({ url, sql, rows }) {
  const ksql = createClient({ url });
  return async () => {
    let stop;
    let count = 0;
    for await (const row of await ksql.streamQuery(sql, EARLIEST)) {
      stop ??= stopwatch();
      if (row.ID) count++;
    }
    return stop(count, rows);
  };
}
