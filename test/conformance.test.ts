import * as core from '@ksqlkit/core';
import * as node from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { afterAll, describe, test } from 'vitest';
import { cases, runCase } from './conformance/suite.js';

const server = createTestServer();
afterAll(() => server.close());

const real = process.env.KSQLDB_URL !== undefined;
const nodes = process.env.KSQLDB_URL?.split(',') ?? [(await server.listen()).url];
const [url] = nodes;
let turn = 0;
const roundRobin = (address, init) => fetch(address.replace(url, nodes[turn++ % nodes.length]), init);

const targets = {
  'on Node': { api: node, options: { url: nodes }, routes: ['stream', 'batch', 'sql'] },
  // Over TLS the platform's fetch may or may not speak HTTP/2, so only clear text has a known answer.
  ...(url.startsWith('http:') && {
    'with only fetch, on each node in turn': {
      api: core,
      options: { url, fetch: nodes[1] && roundRobin },
      routes: ['sql'],
    },
  }),
  ...(!real && {
    "through the in-memory server's fetch": {
      api: node,
      options: { url, fetch: server.fetch },
      routes: ['stream', 'batch', 'sql'],
    },
  }),
};

describe.each(Object.entries(targets))(`${real ? 'ksqlDB' : 'in-memory server'}, %s`, (_, target) => {
  for (const each of cases) test(each.name, () => runCase(each, { ...target, real, nodes }));
});
