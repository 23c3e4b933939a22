// How a client finds, keeps and loses the tunnel.
import { createClient } from '@ksqlkit/core';
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { connect, EARLIEST, PUSH, setUp, until } from './support.ts';

afterEach(() => {
  delete globalThis.document;
  vi.stubGlobal('WebSocket', WebSocket);
});

/** A gateway whose sockets the test can see, and which it can take down or stop from upgrading. */
async function watched(options) {
  const state = { sockets: [], upgrades: 0, down: false, blocked: false, mute: false };
  const wrap = (gateway) => ({
    ...gateway,
    fetch: async (...args) => (state.down ? Response.error() : gateway.fetch(...args)),
    websocket(...args) {
      state.upgrades++;
      if (state.down || state.blocked) return new Response(null, { status: 403 });
      const tunnel = gateway.websocket(...args);
      return {
        open(socket) {
          state.sockets.push(socket);
          const send = socket.send.bind(socket);
          tunnel.open(Object.assign(socket, { send: (data) => state.mute || send(data) }));
        },
      };
    },
  });
  return { state, ...(await setUp({ allow: 'all', ...options }, { wrap })) };
}

const routeOf = async (ksql) => {
  const inserts = await ksql.streamInserts('S', [{ n: 2 }]);
  await inserts.done();
  return inserts.route;
};

describe('in a browser', () => {
  function inPage(options) {
    globalThis.document = {};
    return createClient({ retry: false, ...options });
  }

  test('twenty queries and an insert share one socket, which closes with the client', async () => {
    const { url, state, memory } = await watched();
    const ksql = inPage({ url });
    const streams = await Promise.all(Array.from({ length: 20 }, () => ksql.streamQuery(PUSH, EARLIEST)));
    expect(await routeOf(ksql)).toBe('websocket');
    for (const stream of streams) expect([(await stream.poll()).N, (await stream.poll()).N]).toEqual([1, 2]);
    expect(state.upgrades).toBe(1);
    await ksql.close();
    await until(() =>
      expect([memory.openQueries(), state.sockets[0].readyState]).toEqual([[], WebSocket.CLOSED]),
    );
  });

  test('blocked WebSockets are tried once, and HTTP takes over', async () => {
    const { url, state } = await watched();
    state.blocked = true;
    const ksql = inPage({ url });
    expect([await routeOf(ksql), await routeOf(ksql), state.upgrades]).toEqual(['batch', 'batch', 1]);
  });

  test('an upgrade that is left unanswered does not hold requests up, and a late socket is used', async () => {
    const { url } = await watched();
    let letThrough;
    const finishRequest = (request) => (letThrough = () => request.end());
    vi.stubGlobal('WebSocket', function (address) {
      return new WebSocket(address, { finishRequest });
    });
    // Less than the ten seconds that a socket has to open.
    const ksql = inPage({ url, timeoutMs: 8000 });
    using spy = vi.spyOn(globalThis, 'fetch');
    const requestsOverHttp = async () => {
      spy.mockClear();
      await ksql.describeSource('S');
      return spy.mock.calls.filter(([address]) => address.endsWith('/ksql')).length;
    };
    expect(await requestsOverHttp()).toBe(1);
    letThrough();
    await until(async () => expect(await requestsOverHttp()).toBe(0));
    await ksql.close();
  });

  test('a gateway that was down is not taken for one that blocks them', async () => {
    const { url, state } = await watched();
    const ksql = inPage({ url });
    state.down = true;
    await expect(routeOf(ksql)).rejects.toMatchObject({ code: 'connection_failed' });
    state.down = false;
    expect(await routeOf(ksql)).toBe('websocket');
    await ksql.close();
  });

  test('a ksqlDB is recognised with no socket and no failed request', async () => {
    const auth = { token: 't' };
    const { upstream } = await setUp({}, { auth });
    const Socket = vi.fn();
    vi.stubGlobal('WebSocket', Socket);
    using spy = vi.spyOn(globalThis, 'fetch');
    const ksql = inPage({ url: upstream, auth });
    await ksql.describeSource('S');
    await ksql.describeSource('S');
    expect(spy.mock.settledResults.map(({ value }) => value.status)).toEqual([200, 200, 200]);
    expect(Socket).not.toHaveBeenCalled();
  });

  test.each([{ transport: 'http' }, { fetch: (url, init) => fetch(url, init) }])(
    '%o opens no socket',
    async (options) => {
      const { url, state } = await watched();
      expect([await routeOf(inPage({ url, ...options })), state.upgrades]).toEqual(['batch', 0]);
    },
  );
});

describe("transport: 'websocket'", () => {
  const transport = 'websocket';

  test('a socket that dies fails its exchanges, and the next request opens another', async () => {
    const { url, state, memory } = await watched();
    const ksql = connect({ url, transport });
    const stream = await ksql.streamQuery(PUSH);
    state.sockets[0].terminate();
    await expect(stream.poll()).rejects.toMatchObject({ name: 'ConnectionError', retriable: true });
    await until(() => expect(memory.openQueries()).toEqual([]));
    await ksql.describeSource('S');
    expect(state.upgrades).toBe(2);
  });

  test('a socket that goes silent is given up', async () => {
    const { url, state } = await watched({ heartbeatMs: 200 });
    const stream = await connect({ url, transport }).streamQuery(PUSH, { idleTimeoutMs: Infinity });
    state.mute = true;
    await expect(stream.poll()).rejects.toThrow(/WebSocket .* (went silent|closed)/);
  });

  test('says why it cannot work', async () => {
    const { upstream } = await setUp();
    await expect(connect({ url: upstream, transport }).describeSource('S')).rejects.toThrow(
      /is a ksqlkit gateway/,
    );
    expect(() => connect({ url: upstream, transport, fetch })).toThrow(/fetch sends every request/);
    delete globalThis.WebSocket;
    expect(() => connect({ url: upstream, transport })).toThrow(/needs a global WebSocket/);
  });

  test('a script that never closes its client exits', async () => {
    const { url } = await setUp();
    const script = `import { createClient } from './packages/node/src/index.ts';
      globalThis.WebSocket ??= (await import('ws')).WebSocket;
      console.log((await createClient({ url: '${url}', transport: 'websocket' }).describeSource('S')).name);`;
    const args = ['--import', 'tsx', '--input-type=module', '--eval', script];
    expect((await promisify(execFile)(process.execPath, args)).stdout).toBe('S\n');
  });
});
