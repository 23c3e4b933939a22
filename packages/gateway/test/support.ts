import { createClient } from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { serveGateway } from 'ksqlkit/gateway/serve';
import { createTestServer } from 'ksqlkit/testing';
import { onTestFinished, vi } from 'vitest';
import { WebSocket } from 'ws';

export { until } from '../../../test/support/until.ts';

// Node 20 has none.
vi.stubGlobal('WebSocket', WebSocket);

export const TRANSPORTS = ['http', 'websocket'];
export const EARLIEST = { properties: { 'auto.offset.reset': 'earliest' } };
export const PUSH = 'SELECT * FROM s EMIT CHANGES;';

export const bytes = (text) => new TextEncoder().encode(text);

export function connect(options) {
  const client = createClient({ retry: false, ...options });
  onTestFinished(() => client.close());
  return client;
}

/** Serves a gateway until the test ends. */
export async function served(options, wrap = (gateway) => gateway) {
  const gateway = createGateway({ upstream: 'http://ksql', ...options });
  const server = await serveGateway(wrap(gateway));
  onTestFinished(server.close);
  return { gateway, ...server };
}

/** An in-memory server, whose stream S holds one row. */
export async function inMemory(serverOptions = {}) {
  const memory = createTestServer(serverOptions);
  onTestFinished(memory.close);
  const { url: upstream } = await memory.listen();
  const admin = connect({ url: upstream, auth: serverOptions.auth });
  await admin.executeStatement(
    "CREATE STREAM s (n INT, t STRING) WITH (KAFKA_TOPIC='s', PARTITIONS=1, VALUE_FORMAT='JSON')",
  );
  await admin.insertInto('S', { n: 1 });
  return { memory, admin, upstream };
}

/** A served gateway in front of such a server. */
export async function setUp(options = {}, { wrap, ...serverOptions } = {}) {
  const behind = await inMemory(serverOptions);
  return { ...behind, ...(await served({ upstream: behind.upstream, ...options }, wrap)) };
}

/** A gateway whose upstream notes each request, and answers with `answer`. */
export function recorded(options = {}, answer = () => Response.json([])) {
  const sent = [];
  const fetch = async (url, init) => {
    const body = init.body instanceof ReadableStream ? await firstChunk(init.body) : init.body;
    sent.push({ url, body: body && JSON.parse(body), headers: Object.fromEntries(init.headers) });
    return answer(url, init);
  };
  const gateway = createGateway({ upstream: 'http://ksql', fetch, ...options });
  const responses = [];
  onTestFinished(() => {
    // A response that no one reads would keep the gateway waiting.
    for (const { body } of responses) body?.cancel().catch(() => undefined);
    return gateway.close();
  });
  const send = async (path, init, peer) => {
    const response = await gateway.fetch(new Request(`http://localhost${path}`, init), peer);
    responses.push(response);
    return response;
  };
  /** Gives the status, and the message of a refusal. */
  const post = async (path, body, headers = {}, peer = undefined) => {
    const response = await send(path, { method: 'POST', body: JSON.stringify(body), headers }, peer);
    return { status: response.status, message: (await response.json()).message };
  };
  return { gateway, sent, send, post };
}

async function firstChunk(stream) {
  const reader = stream.getReader();
  const { value } = await reader.read();
  reader.releaseLock();
  return new TextDecoder().decode(value);
}

/** An upstream whose queries never run dry. `produced` has the bytes taken from each, while it is open. */
export function endless() {
  const header = bytes('[{"header":{"queryId":"q","schema":"`T` STRING"}},\n');
  const rows = bytes(`{"row":{"columns":["${'x'.repeat(1000)}"]}},\n`.repeat(16));
  const produced = new Map();
  const fetch = async () => {
    const id = {};
    produced.set(id, 0);
    return new Response(
      new ReadableStream({
        start: (controller) => controller.enqueue(header),
        pull(controller) {
          if (produced.has(id)) produced.set(id, produced.get(id) + rows.length);
          controller.enqueue(rows);
        },
        cancel: () => void produced.delete(id),
      }),
    );
  };
  return { fetch, produced };
}
