// Shared queries between 0.2.0 and today. In the recording, a caller follows a table and a stream.
// Each is cut once, and resumes with the row that it missed.
import { encode } from '@msgpack/msgpack';
import { liveTable, namedQuery } from 'ksqlkit';
import { expect, onTestFinished, test } from 'vitest';
import { commandLine } from '../../packages/cli/test/support.ts';
import { until } from '../support/until.ts';
import {
  bodyOf,
  connectTo,
  DATA,
  END,
  framesOf,
  openTunnel,
  pathOf,
  PING,
  REQUEST,
  RESET,
  RESPONSE,
  startServer,
} from './support.ts';

const { start } = await commandLine();
const recorded = framesOf('0.2.0', 'shared-frames.jsonl');
const sentBy = (side, lines = recorded) =>
  lines.filter(({ from }) => from === side).map(({ frame }) => frame);
const queryIds = (frames) =>
  frames.filter(([type, , , path]) => type === REQUEST && path === '/query-stream').map(([, id]) => id);

/** Reads a response as 0.2.0's client does: what it shows, and the position that it would resume from. */
function read(frames, id) {
  const shown = { status: frames.find((frame) => frame[0] === RESPONSE && frame[1] === id)?.[2], rows: [] };
  const position = { rows: 0 };
  for (const line of bodyOf(frames, id).match(/\{.*\}(?=,\n)/g) ?? []) {
    const { header, row, gateway = header?.gateway } = JSON.parse(line);
    if (header) {
      Object.assign(shown, { schema: header.schema, key: gateway.key, resumed: Boolean(gateway.resumed) });
      position.viewer = header.queryId;
    } else if (row) {
      shown.rows.push(row);
      position.rows++;
    } else {
      expect(gateway, line).toBeTypeOf('object');
    }
    if (gateway?.place) Object.assign(position, { place: gateway.place, rows: 0 });
    for (const flag of ['current', 'gap', 'lost']) if (gateway?.[flag]) shown[flag] = true;
  }
  return { shown, position };
}

test("today's gateway shares with 0.2.0's client, which resumes with no gap", async () => {
  const { admin, env } = await startServer('0.2.0');
  const config = pathOf('0.2.0', 'gateway.config.mjs');
  const { socket, received } = await openTunnel(start(['gateway', '--port=0', '--config', config], env));

  /** Viewer ids and places are opaque, so a request must give back those of this run. */
  function withTodaysPosition(bytes) {
    const body = JSON.parse(Buffer.from(bytes));
    const viewer = body.queryId ?? body.share?.viewer;
    if (!viewer) return bytes;
    const id = queryIds(sentBy('client')).find(
      (id) => read(sentBy('gateway'), id).position.viewer === viewer,
    );
    const { position } = read(received, id);
    return Buffer.from(
      JSON.stringify(body.share ? { ...body, share: position } : { queryId: position.viewer }),
    );
  }

  for (const [at, { from, frame, sql }] of recorded.entries()) {
    const [type, id, bytes] = frame;
    if (from === 'writer') await admin.executeScript(sql);
    else if (from !== 'gateway')
      socket.send(encode(type === DATA ? [type, id, withTodaysPosition(bytes)] : frame));
    else if (recorded[at + 1]?.from !== 'gateway' && type !== PING) {
      const { shown } = read(sentBy('gateway', recorded.slice(0, at + 1)), id);
      await until(() => expect(read(received, id).shown).toEqual(shown));
    }
  }
  expect(received.filter(([type]) => type > PING)).toEqual([]);
});

test("today's client shares through 0.2.0's gateway, and resumes with no gap", async () => {
  const replies = queryIds(sentBy('client'));
  const sent = [];
  let cut;
  const ksql = await connectTo((frame, socket) => {
    sent.push(frame);
    const [type, id] = frame;
    if (type !== END) return;
    const recordedId = replies[queryIds(sent).indexOf(id)];
    if (!recordedId) return socket.send(encode([RESET, id]));
    for (const [type, of, ...rest] of sentBy('gateway'))
      if (of === recordedId) socket.send(encode([type, id, ...rest]));
    cut = () => socket.send(encode([RESET, id]));
  });
  const reconnect = { initialDelayMs: 1, maxDelayMs: 20 };

  const table = liveTable(ksql, namedQuery('myTotals')(), { reconnect });
  onTestFinished(() => table.close());
  const shows = (N) =>
    until(() => expect(table).toMatchObject({ state: 'open', loaded: true, rows: [{ ACCOUNT: 'a-1', N }] }));
  await shows(2n);
  cut();
  await shows(3n);

  const changes = (await ksql.streamQuery(namedQuery('myTrades')(), { reconnect })).changes();
  expect((await changes.next()).value).toEqual({ type: 'upsert', row: { ACCOUNT: 'a-1', ID: 7n } });
  cut();
  expect((await changes.next()).value).toEqual({ type: 'upsert', row: { ACCOUNT: 'a-1', ID: 8n } });

  const positions = (frames) => queryIds(frames).map((id) => JSON.parse(bodyOf(frames, id)).share);
  expect(positions(sent)).toMatchObject(positions(sentBy('client')));
});
