import * as core from '@ksqlkit/core';
import * as node from 'ksqlkit';
import { createGateway } from 'ksqlkit/gateway';
import { serveGateway } from 'ksqlkit/gateway/serve';
import { createTestServer } from 'ksqlkit/testing';
import { afterAll, describe, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { cases, runCase } from '../../../test/conformance/suite.js';

vi.stubGlobal('WebSocket', globalThis.WebSocket ?? WebSocket);

const memory = createTestServer();
const real = process.env.KSQLDB_URL !== undefined;
const upstream = process.env.KSQLDB_URL?.split(',') ?? (await memory.listen()).url;
// Heartbeats come often enough to fall among the rows and acks.
const { url, close } = await serveGateway(createGateway({ upstream, allow: 'all', heartbeatMs: 2000 }));
afterAll(() => close().then(memory.close));

const targets = {
  HTTP: { api: node, options: { url }, routes: ['stream', 'batch', 'sql'] },
  'the tunnel': {
    api: core,
    options: { url, transport: 'websocket' },
    routes: ['websocket', 'batch', 'sql'],
  },
};

describe.each(Object.entries(targets))(
  `${real ? 'ksqlDB' : 'in-memory server'} behind a gateway, over %s`,
  (_, target) => {
    for (const each of cases)
      test(each.name, () => runCase(each, { ...target, real, nodes: [upstream].flat() }));
  },
);
