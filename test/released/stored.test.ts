// What users stored with a release, and what its clients and gateways say to each other.
import { decode } from '@msgpack/msgpack';
import { createClient, namedQuery } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { commandLine } from '../../packages/cli/test/support.ts';
import { recording, replay } from '../support/recordings.ts';
import { until } from '../support/until.ts';

const path = (name) => fileURLToPath(new URL(`0.1.0/${name}`, import.meta.url));
const text = (name) => readFileSync(path(name), 'utf8').trim();

const server = createTestServer();
const { url } = await server.listen();
const admin = createClient({ url });
afterAll(() => admin.close().then(server.close));
await admin.executeScript(text('schema.sql'));
const { run, start } = await commandLine({ KSQLDB_URL: url });

const [RESPONSE, DATA, END, PING] = [1, 2, 3, 6];
const frames = text('tunnel-frames.jsonl')
  .split('\n')
  .map((line) => JSON.parse(line))
  .map(({ from, base64 }) => ({ from, bytes: Buffer.from(base64, 'base64') }))
  .map((sent) => ({ ...sent, frame: decode(sent.bytes) }));
const from = (side) => frames.filter((sent) => sent.from === side);

/** The status and body of each exchange, less what differs between any two runs. */
function answers(list) {
  const found = [];
  for (const [type, id, value] of list) {
    if (type === RESPONSE) found[id] = { status: value, body: '' };
    if (type === DATA) found[id].body += Buffer.from(value).toString().replace(/^\n/, ''); // A heartbeat.
  }
  return found.map(({ status, body }) => ({
    status,
    body:
      status === 200 && !body.includes('sourceDescription')
        ? body.replace(/"queryId":"[^"]+"/, '')
        : /"(error_code|name)":[^,]+/.exec(body)[0],
  }));
}

test('a saved continuation token resumes', async () => {
  const token = text('continuation-token.txt');
  const resumed = recording('resume', 'v1: resumed');
  const fetch = replay(resumed);
  const stream = await createClient({ url, fetch }).streamQuery('SELECT * FROM TICKS_COPY EMIT CHANGES', {
    resume: token,
  });
  const { value } = await stream.changes().next();
  await stream.close();
  expect(JSON.parse(fetch.requests[0].body)).toMatchObject(JSON.parse(resumed.request.body[0]));
  expect(value).toEqual({
    type: 'upsert',
    row: { N: Number(/"columns":\[(\d+)/.exec(resumed.response.chunks.join(''))[1]) },
  });
});

test('a generated types file is still up to date', async () => {
  expect(await run(['types', '--check', '--out', path('ksql-types.ts')])).toMatchObject({ status: 0 });
});

test("a gateway on the release's --queries file answers the release's client as the release did", async () => {
  const gateway = start(['gateway', '--port=0', '--allow-insert=TRADES', '--queries', path('queries.json')]);
  const [address] = await gateway.printed(/127\.0\.0\.1:\d+/);
  const socket = new WebSocket(`ws://${address}/tunnel/1`);
  onTestFinished(() => socket.terminate());
  const received = [];
  socket.on('message', (bytes) => received.push(decode(bytes)));
  await once(socket, 'open');
  for (const { from, bytes, frame } of frames) {
    if (from === 'client') socket.send(bytes);
    else if (frame[0] === RESPONSE || frame[0] === END)
      await until(() => expect(received.map((it) => it.slice(0, 2))).toContainEqual(frame.slice(0, 2)));
  }
  expect(answers(received)).toEqual(answers(from('gateway').map(({ frame }) => frame)));
  expect(received.filter(([type]) => type > PING)).toEqual([]);
});

test("today's client reads the frames of the release's gateway", async () => {
  const sockets = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  await once(sockets, 'listening');
  sockets.on('connection', (socket) =>
    socket.on('message', (bytes) => {
      const [type, id] = decode(bytes);
      if (type === END) for (const sent of from('gateway')) if (sent.frame[1] === id) socket.send(sent.bytes);
    }),
  );
  vi.stubGlobal('WebSocket', WebSocket);
  const ksql = createClient({ url: `http://127.0.0.1:${sockets.address().port}`, transport: 'websocket' });
  onTestFinished(() => ksql.close().then(() => sockets.close()));
  const results = await Promise.all([
    ksql.executeQuery(namedQuery('totalOf')({ account: 'a-1' })),
    ksql.executeQuery(namedQuery('bigTrades')({ least: '10.00' })),
  ]);
  expect(results.map(({ rows }) => rows)).toEqual([
    [{ ACCOUNT: 'a-1', N: 1n }],
    [{ ID: 9007199254740993n, PRICE: '19.90' }],
  ]);
});
