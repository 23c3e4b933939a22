// What the runtime tests share: bundles of the built package, and servers to point it at.
import { build } from 'esbuild';
import { createTestServer } from 'ksqlkit/testing';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { cases } from '../conformance/suite.js';

export const local = (path) => fileURLToPath(new URL(path, import.meta.url));
/** pnpm's launcher for workerd passes no signal on, so a server started through it would outlive its test. */
export const bin = (name) =>
  local(`../../node_modules/${name === 'workerd' ? 'workerd/bin' : '.bin'}/${name}`);
/** For child processes: no update checks, no crash reports and no colours. */
export const env = {
  ...process.env,
  DENO_NO_UPDATE_CHECK: '1',
  DO_NOT_TRACK: '1',
  FORCE_COLOR: undefined,
  NO_COLOR: '1',
};
export const real = Boolean(process.env.KSQLDB_URL);
export const allPassed = { passed: cases.length, failures: [] };

/** Compiles newer syntax down, as an app's bundler does. Fails on any `node:` import. */
export async function bundle(entry, conditions) {
  const options = {
    bundle: true,
    write: false,
    format: 'esm',
    platform: 'browser',
    target: 'es2022',
    conditions,
  };
  return (await build({ entryPoints: [local(entry)], ...options })).outputFiles[0].text;
}

/** KSQLDB_URL, or else an in-memory server with CORS on for `origin`. */
export async function startUpstream(origin) {
  const server = createTestServer({ origins: origin ? [origin] : [] });
  return { url: process.env.KSQLDB_URL ?? (await server.listen()).url, close: server.close };
}

/** The real command, open to everything. */
export async function startGateway(upstream, origin) {
  const flags = [
    '--upstream',
    upstream,
    '--port',
    '0',
    '--allow-all',
    ...(origin ? ['--origin', origin] : []),
  ];
  const child = spawn(process.execPath, [local('../../dist/cli.js'), 'gateway', ...flags], {
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  const [line] = await Promise.race([once(createInterface(child.stdout), 'line'), exited]);
  return { url: /http:\/\/[\d.:]+/.exec(line)[0], close: () => child.kill() && exited };
}

/** For a program that must be told its port before it starts. */
export async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}
