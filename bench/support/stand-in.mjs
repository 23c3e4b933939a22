// A server that answers as much of ksqlDB's API as one shared query asks for. A real one is too slow to keep a gateway busy.
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { range } from '../../test/conformance/helpers.js';
import { listen } from './servers.mjs';
import { formats } from './shapes.mjs';

/**
 * `cells(n)` spells change number n as a JSON array. With `rows`, the source is a table that starts with that many
 * changes. Without, it is an empty stream. The key is the column K.
 */
export async function standIn(columns, cells, rows) {
  const { head, row } = formats.v1;
  const offsets = { topicPartitionEntity: { topic: 't', partition: 0 }, endOffset: 0, committedOffset: 1 };
  const tasksMetadata = [{ taskId: '0_0', topicOffsets: [offsets] }];
  const header = head(columns);
  const { queryId: id } = JSON.parse(header.slice(1, -2)).header;
  const fields = Object.keys(columns).map((name) => ({ name, type: name === 'K' ? 'KEY' : undefined }));
  const sourceDescription = { type: rows ? 'TABLE' : 'STREAM', fields };
  const upstream = { opened: 0, sentAt: [], next: 0 };
  let query;
  const server = await listen(async (request, response) => {
    await text(request);
    if (request.url === '/ksql')
      return response.end(
        JSON.stringify([{ sourceDescription, queryDescriptions: [{ id, tasksMetadata }] }]),
      );
    upstream.opened++;
    (query = response).write(header + range(rows ?? 0, () => row(cells(upstream.next++))).join(''));
  });

  /** Sends `count` changes, `rate` in a second. */
  async function write(count, rate, spell = cells) {
    const began = performance.now();
    for (let sent = 0; sent < count; sent++) {
      const waitMs = began + (sent * 1000) / rate - performance.now();
      if (waitMs > 0) await sleep(waitMs);
      upstream.sentAt[upstream.next] = performance.now();
      query.write(row(spell(upstream.next++)));
    }
  }
  return Object.assign(upstream, server, { write, cut: () => query.destroy() });
}
