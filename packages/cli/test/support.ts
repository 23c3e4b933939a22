import { build } from 'esbuild';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, onTestFinished, vi } from 'vitest';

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
    const printed = (pattern) => vi.waitUntil(() => pattern.exec(output.stdout), 25_000);
    return { child, ended, printed };
  }
  return {
    folder,
    start,
    run: (args, env) => start(args, env).ended,
    write: (name, content) => writeFileSync(join(folder, name), content),
  };
}
