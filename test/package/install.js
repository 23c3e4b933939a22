// Installs the package outside the checkout, as a user would, and runs things there.
import { test as base } from '@playwright/test';
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, readdir, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { env, local } from '../runtimes/support.js';

export const root = local('../../');

/** A new project in a temporary folder. */
export async function project() {
  const folder = await mkdtemp(join(tmpdir(), 'ksqlkit-user-'));
  await writeFile(join(folder, 'package.json'), '{ "type": "module" }');
  const children = [];
  return {
    folder,
    write: (name, text) => writeFile(join(folder, name), text),
    /** Gives what a command printed. A failure says that too. */
    async run([command, ...args], { cwd = folder, ...more } = {}) {
      try {
        return (await promisify(execFile)(command, args, { cwd, env: { ...env, ...more } })).stdout;
      } catch (error) {
        throw new Error(error.message + error.stdout, { cause: error });
      }
    },
    /** Starts a server, and gives the address that it prints. */
    start([command, ...args], more) {
      const child = spawn(command, args, {
        cwd: folder,
        env: { ...env, ...more },
        stdio: ['ignore', 'pipe', 'inherit'],
      });
      children.push({ child, exited: once(child, 'exit') });
      return new Promise((resolve, reject) => {
        child.on('exit', (status) => reject(new Error(`${command} exited with ${status}.`)));
        child.stdout.on('data', (chunk) => {
          const port = /(?:127\.0\.0\.1:|"port":)(\d+)/.exec(chunk)?.[1];
          if (port) resolve(`http://127.0.0.1:${port}`);
        });
      });
    },
    /** Stops every server that has been started. */
    async stop() {
      for (const { child, exited } of children.splice(0).reverse()) await (child.kill() && exited);
    },
    async remove() {
      await this.stop();
      await rm(folder, { recursive: true });
    },
  };
}

export const INSTALL = ['npm', 'install', '--no-audit', '--no-fund', '--prefer-offline'];
export const CLI = ['node_modules/.bin/ksqlkit'];

export const test = base.extend({
  /** The path of the packed package. `npm test` packs it once, for all workers. */
  tarball: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      if (process.env.KSQLKIT_TARBALL) return use(process.env.KSQLKIT_TARBALL);
      const packed = await project();
      await packed.run(['npm', 'pack', '--pack-destination', packed.folder], { cwd: root });
      await use(
        join(
          packed.folder,
          (await readdir(packed.folder)).find((name) => name.endsWith('.tgz')),
        ),
      );
      await packed.remove();
    },
    { scope: 'worker', timeout: 600_000 },
  ],
  /** A project with the tarball installed, shared by all tests. It has neither Vue nor Svelte. */
  user: [
    async ({ tarball }, use) => {
      const user = await project();
      await user.run([...INSTALL, tarball, 'react', '@types/react', 'kysely@0.28']);
      await use(user);
      await user.remove();
    },
    { scope: 'worker', timeout: 600_000 },
  ],
});
