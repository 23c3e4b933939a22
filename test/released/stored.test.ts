// What users stored with a release, and what its clients and gateways say to each other.
import { encode } from '@msgpack/msgpack';
import { createClient, namedQuery } from 'ksqlkit';
import { describe, expect, test } from 'vitest';
import { commandLine } from '../../packages/cli/test/support.ts';
import { recording, replay } from '../support/recordings.ts';
import { until } from '../support/until.ts';
import {
  bodyOf,
  connectTo,
  END,
  framesOf,
  openTunnel,
  pathOf,
  PING,
  RELEASES,
  RESPONSE,
  startServer,
  textOf,
} from './support.ts';

const { run, start } = await commandLine();

/** The flags that each release's files were made with. */
const CONFIG = ['--config', pathOf('0.2.0', 'gateway.config.mjs')];
const FLAGS = {
  '0.1.0': { types: [], gateway: ['--allow-insert=TRADES', '--queries', pathOf('0.1.0', 'queries.json')] },
  '0.2.0': { types: CONFIG, gateway: CONFIG },
};

/** The status and body of each exchange, without heartbeats and whatever differs between any two runs. */
const answers = (frames) =>
  frames
    .filter(([type]) => type === RESPONSE)
    .map(([, id, status]) => ({ id, status, body: bodyOf(frames, id).replace(/^\n/gm, '') }))
    .map(({ id, status, body }) => ({
      id,
      status,
      body:
        status === 200 && !body.includes('sourceDescription')
          ? body.replace(/"queryId":"[^"]+"/, '')
          : /"(error_code|name)":[^,]+/.exec(body)[0],
    }));

describe.each(RELEASES)('%s', (release) => {
  const recorded = framesOf(release, 'tunnel-frames.jsonl');
  const fromGateway = recorded.filter(({ from }) => from === 'gateway').map(({ frame }) => frame);

  test('a saved continuation token resumes', async () => {
    const resumed = recording('resume', 'v1: resumed');
    const fetch = replay(resumed);
    const stream = await createClient({ url: 'http://ksqldb.test', fetch }).streamQuery(
      'SELECT * FROM TICKS_COPY EMIT CHANGES',
      { resume: textOf(release, 'continuation-token.txt') },
    );
    const { value } = await stream.changes().next();
    await stream.close();
    expect(JSON.parse(fetch.requests[0].body)).toMatchObject(JSON.parse(resumed.request.body[0]));
    expect(value).toEqual({
      type: 'upsert',
      row: { N: Number(/"columns":\[(\d+)/.exec(resumed.response.chunks.join(''))[1]) },
    });
  });

  test('a generated types file is still up to date', async () => {
    const { env } = await startServer(release);
    const flags = [...FLAGS[release].types, '--check', '--out', pathOf(release, 'ksql-types.ts')];
    expect(await run(['types', ...flags], env)).toMatchObject({ status: 0 });
  });

  test("a gateway on the release's files answers the release's client as the release did", async () => {
    const { env } = await startServer(release);
    const { socket, received } = await openTunnel(
      start(['gateway', '--port=0', ...FLAGS[release].gateway], env),
    );
    for (const { from, frame } of recorded) {
      if (from === 'client') socket.send(encode(frame));
      else if (frame[0] === RESPONSE || frame[0] === END)
        await until(() => expect(received.map((it) => it.slice(0, 2))).toContainEqual(frame.slice(0, 2)));
    }
    expect(answers(received)).toEqual(answers(fromGateway));
    expect(received.filter(([type]) => type > PING)).toEqual([]);
  });

  test("today's client reads the frames of the release's gateway", async () => {
    const ksql = await connectTo(([type, id], socket) => {
      if (type === END) for (const frame of fromGateway) if (frame[1] === id) socket.send(encode(frame));
    });
    const total = await ksql.executeQuery(namedQuery('totalOf')({ account: 'a-1' }));
    const trades = await ksql.executeQuery(namedQuery('bigTrades')({ least: '10.00' }));
    expect(total.rows).toEqual([{ ACCOUNT: 'a-1', N: 1n }]);
    expect(trades.rows).toEqual([{ ID: 9007199254740993n, PRICE: '19.90' }]);
  });
});
