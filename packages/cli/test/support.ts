import { build } from 'esbuild';
import { createClient } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, onTestFinished, vi } from 'vitest';
import { ddl } from '../../../test/conformance/helpers.js';

export const local = (path) => fileURLToPath(new URL(path, import.meta.url));

/** The command, bundled once: that starts several times faster than its source. Call it at the top of a file. */
export async function commandLine(sharedEnv = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'ksqlkit-cli-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const main = join(folder, 'dist', 'cli.mjs');
  await build({
    entryPoints: [local('../src/main.ts')],
    outfile: main,
    bundle: true,
    platform: 'node',
    format: 'esm',
    // For `ws`, which is CommonJS.
    banner: { js: "const require = (await import('node:module')).createRequire(import.meta.url);" },
  });

  function start(args, env = {}) {
    const child = spawn(process.execPath, [main, ...args], { cwd: folder, env: { ...sharedEnv, ...env } });
    onTestFinished(() => child.kill('SIGKILL'));
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'])
      child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
    const ended = once(child, 'close').then(([status]) => ({ status, ...output }));
    const printed = (pattern) =>
      vi.waitUntil(
        () => pattern.exec(output.stdout + output.stderr),
        process.env.KSQLDB_URL ? 120_000 : 25_000,
      );
    return { child, ended, printed };
  }
  return {
    folder,
    start,
    run: (args, env) => start(args, env).ended,
    write(name, content) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), content);
    },
  };
}

/** The real ksqlDB at KSQLDB_URL, or else an in-memory one. Call it at the top of a file. */
export async function anyServer() {
  const server = process.env.KSQLDB_URL ? undefined : createTestServer();
  const url = process.env.KSQLDB_URL ?? (await server.listen()).url;
  const ksql = createClient({ url: url.split(','), timeoutMs: 120_000 });
  afterAll(() => Promise.all([ksql.close(), server?.close()]));

  /** A prefix for the names of one test's sources and topics. They are dropped when the test ends. */
  function uniquePrefix() {
    const prefix = `KSQLKIT_${Math.random().toString(36).slice(2, 10).toUpperCase()}`;
    if (!server) onTestFinished(() => dropSources(ksql, prefix));
    return prefix;
  }
  return { url, ksql, uniquePrefix };
}

async function dropSources(ksql, prefix) {
  const sources = [];
  for (const { name } of [...(await ksql.listStreams()), ...(await ksql.listTables())])
    if (name.startsWith(prefix)) sources.push(await ksql.describeSource(name));
  while (sources.length > 0) {
    const isNeeded = ({ sourceConstraints }) => sources.some(({ name }) => sourceConstraints.includes(name));
    const [{ name, type }] = sources.splice(
      sources.findIndex((source) => !isNeeded(source)),
      1,
    );
    // A topic cannot be deleted with a read-only source, or while another source uses it.
    await ddl(ksql, `DROP ${type} \`${name}\` DELETE TOPIC`).catch(() =>
      ddl(ksql, `DROP ${type} \`${name}\``),
    );
  }
}
