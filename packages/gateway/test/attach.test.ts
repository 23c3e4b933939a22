// attachGateway in the servers that it is for, each with middleware that would get in the gateway's way.
import { serve } from '@hono/node-server';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import { createGateway } from 'ksqlkit/gateway';
import { attachGateway } from 'ksqlkit/gateway/serve';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import http from 'node:http';
import http2 from 'node:http2';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { createServer as createVite } from 'vite';
import { describe, expect, onTestFinished, test } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { connect, EARLIEST, inMemory, PUSH, TRANSPORTS, until } from './support.ts';

const LOCAL = { port: 0, host: '127.0.0.1' };

async function listening(server) {
  onTestFinished(() => {
    server.closeAllConnections?.();
    server.close();
  });
  if (!server.listening) await once(server, 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

const SERVERS = {
  Express(gateway) {
    const app = express().use(express.json(), (_, response) => response.send('own'));
    const server = app.listen(LOCAL);
    attachGateway(server, gateway);
    return listening(server);
  },
  Fastify(gateway) {
    const app = Fastify({ forceCloseConnections: true }).all('*', () => 'own');
    attachGateway(app.server, gateway);
    onTestFinished(() => app.close());
    return app.listen(LOCAL);
  },
  Hono(gateway) {
    // Hono's server puts classes of its own in the place of these.
    const { Request, Response } = globalThis;
    onTestFinished(() => {
      Object.defineProperties(globalThis, { Request: { value: Request }, Response: { value: Response } });
    });
    const app = new Hono().all('*', (context) => context.text('own'));
    const server = serve({ fetch: app.fetch, port: 0, hostname: LOCAL.host });
    attachGateway(server, gateway);
    return listening(server);
  },
  async Vite(gateway) {
    const root = mkdtempSync(join(tmpdir(), 'ksqlkit-'));
    writeFileSync(join(root, 'index.html'), 'own');
    const plugin = { name: 'ksql', configureServer: (vite) => void attachGateway(vite.httpServer, gateway) };
    const vite = await createVite({ root, configFile: false, logLevel: 'silent', plugins: [plugin] });
    onTestFinished(() => vite.close().then(() => rmSync(root, { recursive: true })));
    await vite.httpServer.listen(LOCAL.port, LOCAL.host);
    const url = await listening(vite.httpServer);
    const [greeting] = await once(socketTo(url, 'vite-hmr'), 'message');
    expect(String(greeting)).toContain('connected');
    return url;
  },
};

function socketTo(url, ...options) {
  const socket = new WebSocket(url.replace('http', 'ws'), ...options);
  onTestFinished(() => socket.on('error', () => undefined).terminate());
  return socket;
}

async function gatewayUnderDb() {
  const { upstream, memory } = await inMemory();
  const gateway = createGateway({ upstream, basePath: '/db', allow: { insert: ['S'] } });
  onTestFinished(gateway.close);
  return { gateway, memory };
}

describe.each(Object.keys(SERVERS))('in %s', (name) => {
  test.each(TRANSPORTS)('rows go both ways over %s, and a query ends with its caller', async (transport) => {
    const { gateway, memory } = await gatewayUnderDb();
    const ksql = connect({ url: `${await SERVERS[name](gateway)}/db`, transport });
    const stream = await ksql.streamQuery(PUSH, EARLIEST);
    await ksql.insertInto('S', { n: 2 });
    expect([(await stream.poll()).N, (await stream.poll()).N]).toEqual([1, 2]);
    await expect(ksql.executeStatement('DROP STREAM s')).rejects.toMatchObject({ status: 403 });
    await ksql.close();
    await until(() => expect(memory.openQueries()).toEqual([]));
  });

  test('other paths stay with the server, and a foreign page gets no socket', async () => {
    const url = await SERVERS[name]((await gatewayUnderDb()).gateway);
    for (const path of ['/', '/dbx', '/x/db/health'])
      expect(await (await fetch(url + path)).text()).toContain('own');
    const [error] = await once(socketTo(`${url}/db/tunnel/1`, { origin: 'https://other.example' }), 'error');
    expect(error.message).toMatch(/403/);
  });
});

async function plainServer() {
  const { gateway, memory } = await gatewayUnderDb();
  const server = http.createServer(async (request, response) => response.end(`own ${await text(request)}`));
  const detach = attachGateway(server, gateway);
  return { server, detach, memory, url: await listening(server.listen(LOCAL)) };
}

test("the server's own WebSockets work beside the tunnel, though they were set up later", async () => {
  const { server, url } = await plainServer();
  new WebSocketServer({ server }).on('connection', (socket) => socket.send('own'));
  expect(String((await once(socketTo(`${url}/chat`), 'message'))[0])).toBe('own');
  const { rows } = await connect({ url: `${url}/db`, transport: 'websocket' }).executeQuery(
    'SELECT n FROM s',
  );
  expect(rows).toEqual([{ N: 1 }]);
});

test.each([
  ['/db/ksql', '"name":"S"'],
  ['/own', 'own {"ksql"'],
])('an offer of h2c for %s is passed over, and its body is kept', async (path, expected) => {
  const { url } = await plainServer();
  const headers = { connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c', 'http2-settings': '' };
  const request = http.request(url + path, { method: 'POST', headers }).end('{"ksql":"SHOW STREAMS;"}');
  expect(await text((await once(request, 'response'))[0])).toContain(expected);
});

test('it serves an HTTP/2 server', async () => {
  const server = http2.createServer();
  attachGateway(server, (await gatewayUnderDb()).gateway);
  const session = http2.connect(await listening(server.listen(LOCAL)));
  onTestFinished(() => session.destroy());
  expect(await text(session.request({ ':path': '/db/health' }))).toBe('{"status":"ok"}');
});

test('once detached, the path is the server’s again', async () => {
  const { url, detach } = await plainServer();
  detach();
  expect(await (await fetch(`${url}/db/health`)).text()).toBe('own ');
});

test('live queries do not keep a server from closing', async () => {
  const { url, server, memory } = await plainServer();
  for (const transport of TRANSPORTS) await connect({ url: `${url}/db`, transport }).streamQuery(PUSH);
  await new Promise((resolve) => server.close(resolve));
  await until(() => expect(memory.openQueries()).toEqual([]));
});

test('an app in the place of its server is refused', async () => {
  const { gateway } = await gatewayUnderDb();
  for (const app of [express(), Fastify(), new Hono(), null])
    expect(() => attachGateway(app, gateway)).toThrow(/takes a Node server/);
});

test("gateway.fetch, given Node's request, points to attachGateway", async () => {
  const gateway = createGateway({ upstream: 'http://in-memory', fetch: () => expect.unreachable() });
  await expect(gateway.fetch({ method: 'GET', url: '/info', headers: {} })).rejects.toThrow(/attachGateway/);
});
