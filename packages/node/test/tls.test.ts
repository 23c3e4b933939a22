import * as core from '@ksqlkit/core';
import * as node from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { execFile } from 'node:child_process';
import { createPrivateKey } from 'node:crypto';
import { once } from 'node:events';
import { createServer as createHttpServer } from 'node:http';
import { connect } from 'node:net';
import { createServer } from 'node:tls';
import { promisify } from 'node:util';
import { generate } from 'selfsigned';
import { describe, expect, onTestFinished, test } from 'vitest';
import { bin, env, local } from '../../../test/runtimes/support.js';

/** A certificate that is its own authority. */
function identity(commonName, ip = '127.0.0.1') {
  const { cert, private: key } = generate([{ name: 'commonName', value: commonName }], {
    keySize: 2048,
    algorithm: 'sha256',
    extensions: [
      { name: 'basicConstraints', cA: true },
      { name: 'subjectAltName', altNames: [{ type: 7, ip }] },
    ],
  });
  return { cert, key };
}
const [host, caller, stranger] = [identity('host'), identity('caller'), identity('stranger', '127.0.0.2')];

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `127.0.0.1:${server.address().port}`;
}

/** The in-memory server behind TLS. `seen` gets the protocol and client name of each connection. */
async function secured(options) {
  const memory = createTestServer();
  onTestFinished(memory.close);
  const { port } = new URL((await memory.listen()).url);
  const seen = new Set();
  const front = createServer({ ...host, ALPNProtocols: ['h2', 'http/1.1'], ...options }, (socket) => {
    seen.add(`${socket.alpnProtocol || 'http/1.1'} ${socket.getPeerCertificate().subject?.CN ?? 'anyone'}`);
    const back = connect(Number(port), '127.0.0.1');
    for (const side of [socket, back]) side.on('error', () => {});
    socket.pipe(back).pipe(socket);
  });
  const url = `https://${await listen(front)}`;
  const client = (tls) => {
    const ksql = node.createClient({ url, tls, retry: false });
    onTestFinished(() => ksql.close());
    return ksql;
  };
  return { url, seen, client };
}

const MUTUAL = { requestCert: true, ca: caller.cert };
const encrypted = (key) =>
  createPrivateKey(key).export({
    type: 'pkcs8',
    format: 'pem',
    cipher: 'aes-128-cbc',
    passphrase: 'made-up',
  });
const bytes = (text) => new TextEncoder().encode(text);

test.each([
  ['a private CA', {}, { ca: host.cert }, 'anyone'],
  ['mutual TLS', MUTUAL, { ca: host.cert, ...caller }, 'caller'],
  [
    'PEM as bytes',
    MUTUAL,
    { ca: bytes(host.cert), cert: bytes(caller.cert), key: bytes(caller.key) },
    'caller',
  ],
])('%s works for HTTP/1.1 calls and HTTP/2 inserts', async (_, options, tls, who) => {
  const { seen, client } = await secured(options);
  const ksql = client(tls);
  await ksql.executeStatement(
    "CREATE STREAM s (n INT) WITH (KAFKA_TOPIC='s', PARTITIONS=1, VALUE_FORMAT='JSON')",
  );
  await ksql.insertInto('s', { n: 1 }, { route: 'stream' });
  expect((await ksql.executeQuery('SELECT * FROM s')).rows).toEqual([{ N: 1 }]);
  expect([...seen].sort()).toEqual([`h2 ${who}`, `http/1.1 ${who}`]);
});

test.each([
  ['deno', ['run', '--no-lock', '--allow-net', '--allow-env']],
  ['bun', []],
])('the built package does mutual TLS on %s, and refuses another authority', async (runtime, flags) => {
  const { url, seen } = await secured(MUTUAL);
  const run = (tls) =>
    promisify(execFile)(bin(runtime), [...flags, local('insert-one.js'), JSON.stringify({ url, tls })], {
      env,
    });
  expect((await run({ ca: host.cert, ...caller })).stdout).toBe('stream [{"N":1}]\n');
  expect([...seen].sort()).toEqual(['h2 caller', 'http/1.1 caller']);
  await expect(run({ ca: stranger.cert, ...caller })).rejects.toThrow(/tls\.ca/);
});

test.each([
  ['an unknown authority', {}, undefined, /self.signed.*tls\.ca/],
  ['another authority', {}, { ca: stranger.cert }, /self.signed.*tls\.ca/],
  ["another host's certificate", stranger, { ca: stranger.cert }, /does not match.*host name/],
  ['no client certificate', MUTUAL, { ca: host.cert }, /\(tlsv13 alert certificate required\).*tls\.cert/],
  ['an unknown client certificate', MUTUAL, { ca: host.cert, ...stranger }, /unknown ca|hang up|ECONNRESET/],
])('%s fails to connect', async (_, options, tls, reason) => {
  const { client } = await secured(options);
  await expect(client(tls).serverInfo()).rejects.toMatchObject({
    code: 'connection_failed',
    message: expect.stringMatching(reason),
  });
});

test.each([
  ['a path in place of PEM', { ca: 'certs/ca.pem' }, /tls.ca must be PEM/],
  ['an empty ca', { ca: '' }, /tls.ca must be PEM/],
  ["another certificate's key", { cert: caller.cert, key: host.key }, /tls.key is not the key/],
  ['an encrypted key', { cert: caller.cert, key: encrypted(caller.key) }, /tls.key is encrypted/],
  ['cert and key swapped', { cert: caller.key, key: caller.cert }, /tls.cert holds no certificate/],
  ['a certificate with no key', { cert: caller.cert }, /together/],
])('refuses %s', (_, tls, message) => {
  expect(() => node.createClient({ url: 'https://127.0.0.1', tls })).toThrow(message);
});

test('refuses tls where it would have no effect', () => {
  const options = { url: 'https://127.0.0.1', tls: { ca: host.cert } };
  expect(() => core.createClient(options)).toThrow(/needs Node/);
  expect(() => node.createClient({ ...options, url: 'http://127.0.0.1' })).toThrow(/needs an https/);
});

describe.each([
  ['node:http', node],
  ['fetch', core],
])('over %s', (_, { createClient }) => {
  test.each([302, 307])('headers and credentials do not follow a %i', async (status) => {
    const heard = [];
    const answering = (name, headers) =>
      listen(
        createHttpServer((request, reply) => {
          heard.push([name, request.headers.authorization, request.headers['x-key']]);
          reply.writeHead(status, { ...headers, connection: 'close' }).end();
        }),
      );
    const location = `http://${await answering('second')}/`;
    const url = `http://${await answering('first', { location })}`;
    const ksql = createClient({ url, auth: { token: 't' }, headers: { 'x-key': 'k' } });
    await expect(ksql.listStreams()).rejects.toThrow(/redirect/);
    expect((await ksql.buildRequest('GET', '/').send()).status).toBe(status);
    expect(heard).toEqual(Array(2).fill(['first', 'Bearer t', 'k']));
  });
});
