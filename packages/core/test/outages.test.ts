// Live data over real sockets that break: on the in-memory server, or on ksqlDB when KSQLDB_URL is set.
import * as api from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { serveGateway } from 'ksqlkit/gateway/serve';
import { createTestServer } from 'ksqlkit/testing';
import { afterAll, describe, expect, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { eventually, gone, range } from '../../../test/conformance/helpers.js';
import { resumable, take } from '../../../test/conformance/live.js';
import { runCase } from '../../../test/conformance/suite.js';
import { createRelay } from '../../../test/support/relay.js';
import { contents } from './live-support.ts';

vi.stubGlobal('WebSocket', globalThis.WebSocket ?? WebSocket);

const memory = createTestServer();
afterAll(() => memory.close());
const url = process.env.KSQLDB_URL ?? (await memory.listen()).url;
const reconnect = { initialDelayMs: 20, maxDelayMs: 200 };

/** A client whose way to the server is a relay, and with a `transport` a gateway behind that. */
async function wayIn({ connect, afterwards }, transport) {
  const start = (port) => serveGateway(createGateway({ upstream: url, heartbeatMs: 1000 }), { port });
  let gateway = transport && (await start());
  const relay = await createRelay(gateway?.url ?? url);
  afterwards(() => relay.close().then(() => gateway?.close()));
  return {
    relay,
    reader: connect({ url: relay.url, transport }),
    /** Runs `meanwhile` with the gateway stopped, or without one, the relay. */
    async outage(meanwhile) {
      if (gateway) await gateway.close();
      else relay.down();
      await meanwhile();
      relay.up();
      gateway &&= await start(Number(new URL(gateway.url).port));
    },
  };
}

describe.skipIf(!url.startsWith('http:')).each([
  ['directly', undefined],
  ['through a gateway', 'http'],
  ['through the tunnel', 'websocket'],
])('%s', (_, transport) => {
  const scenario = (name, run) =>
    test(name, () =>
      runCase(
        { run: async (context) => run(context, await wayIn(context, transport)) },
        { api, options: { url } },
      ),
    );

  scenario('a resumed stream is what was written', async (context, { relay, reader, outage }) => {
    let cuts = 0;
    const onStateChange = (state) => (cuts += state === 'reconnecting');
    const { stream, write } = await resumable(context, reader, { reconnect, onStateChange });
    const hundred = (round) => range(100, (index) => round * 100 + index);
    for (const [round, bytes] of [1, 333, 1500, 2222].entries()) {
      relay.cutAfter(bytes);
      await write(hundred(round));
      expect(await take(stream, 100)).toEqual(hundred(round));
    }
    await outage(() => write(hundred(4)));
    expect(await take(stream, 100)).toEqual(hundred(4));
    // Rows that come one by one while the server moves the query between consumers are those it repeats.
    for (const N of hundred(5).slice(0, 10)) {
      await write([N]);
      expect(await take(stream, 1)).toEqual([N]);
    }
    expect(cuts).toBeGreaterThanOrEqual(5);
  });

  scenario('a live table converges and never empties', async (context, { reader, outage }) => {
    const { ksql, createTable } = context;
    const name = await createTable('K STRING PRIMARY KEY, N INT');
    const put = (values) =>
      ksql.insertInto(
        name,
        Object.entries(values).map(([K, N]) => ({ K, N })),
      );
    await put({ stays: 1, changes: 1, leaves: 1 });
    await put({ changes: 2 });
    const table = api.liveTable(reader, `SELECT * FROM ${name} WHERE N > 0 EMIT CHANGES`, { reconnect });
    const before = { stays: 1, changes: 2, leaves: 1 };
    const after = { stays: 1, changes: 3, comes: 1 };
    await eventually(() => expect(contents(table)).toEqual(before));
    const stays = table.get('stays');
    const shown = new Set();
    table.subscribe(() => shown.add(JSON.stringify(contents(table))));
    await outage(() => put({ changes: 3, leaves: 0, comes: 1 }));
    await eventually(() => expect([table.state, contents(table)]).toEqual(['open', after]));
    expect(table.get('stays')).toBe(stays);
    for (const text of shown) expect([before, after]).toContainEqual(JSON.parse(text));
  });

  scenario(
    'a query behind a dead connection is replaced',
    async ({ ksql, createStream }, { relay, reader }) => {
      const name = await createStream('N INT');
      // A gateway's heartbeats need no setting.
      const idleTimeoutMs = transport ? undefined : 3000;
      const stream = await reader.streamQuery(`SELECT * FROM ${name} EMIT CHANGES`, {
        reconnect,
        idleTimeoutMs,
        share: false,
      });
      const { queryId } = stream;
      relay.freeze();
      expect((await stream.changes().next()).value).toEqual({ type: 'gap' });
      await gone(ksql, queryId);
    },
  );
});
