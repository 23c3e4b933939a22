import { expect } from '@playwright/test';
import { build as esbuild } from 'esbuild';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build as vite } from 'vite';
import { bin } from '../runtimes/support.js';
import { CLI, INSTALL, project, root, test } from './install.js';

const ENTRIES = {
  ksqlkit: 'createClient',
  'ksqlkit/gateway': 'createGateway',
  'ksqlkit/gateway/serve': 'serveGateway',
  'ksqlkit/kysely': 'ksqlDialect',
  'ksqlkit/react': 'useLiveTable',
  'ksqlkit/testing': 'createTestServer',
  'ksqlkit/vite': 'gatewayPlugin',
};
const importing = (entries) =>
  entries.map((entry) => `import { ${ENTRIES[entry]} } from '${entry}';\n`).join('');
const EVERYTHING = importing(Object.keys(ENTRIES));

const MODULE_SETTINGS = [
  ['nodenext', 'nodenext'],
  ['esnext', 'bundler'],
  ['esnext', 'node10'],
];

async function works(user, moduleSettings) {
  await user.write(
    'entries.js',
    `${EVERYTHING}console.log([${Object.values(ENTRIES)}].map((each) => typeof each).join())`,
  );
  expect(await user.run(['node', 'entries.js'])).toBe(`${Object.keys(ENTRIES).map(() => 'function')}\n`);
  expect(await user.run(['npx', '--no', '--', 'ksqlkit', '--help'])).toMatch(/gateway[^]*types[^]*dev/);
  expect(await user.run([...CLI, '--version'])).toMatch(/^\d+\.\d+\.\d+/);

  const url = await user.start([...CLI, 'dev', '--port', '0']);
  const [, example] = /```js\n([^]*?)```/.exec(await readFile(join(root, 'README.md'), 'utf8'));
  await user.write('readme.js', example.replace('http://localhost:8088', url));
  expect(await user.run(['node', 'readme.js'])).toBe('9007199254740993n 19.90\n');

  await user.write('throws.js', "import { sql } from 'ksqlkit';\nsql`${undefined}`;");
  await expect(user.run(['node', '--enable-source-maps', 'throws.js'])).rejects.toThrow(
    'core/src/sql/literal.ts',
  );

  await user.run([...CLI, 'types', '--url', url]);
  await user.write(
    'typed.ts',
    `${EVERYTHING}import type { Schema } from './ksql-types.js';
    const ksql = createClient<Schema>({ url: '' });
    await ksql.insertInto('trades', { ACCOUNT: 'a', ID: 1n });
    // @ts-expect-error It is a type only.
    void (await import('ksqlkit')).QueryStream;
    // @ts-expect-error
    await ksql.insertInto('trades', { ACCOUNT: 1 });`,
  );
  for (const [module, resolution] of moduleSettings) {
    await user.run([
      bin('tsc'),
      '--noEmit',
      '--strict',
      '--ignoreDeprecations',
      '6.0',
      '--target',
      'es2022',
      '--module',
      module,
      '--moduleResolution',
      resolution,
      'typed.ts',
    ]);
  }
}

test('from the tarball: entry points, the command, the README, source maps and types', ({ user }) =>
  works(user, MODULE_SETTINGS));

test('the same from a git URL', async () => {
  test.setTimeout(900_000);
  const user = await project();
  try {
    await user.run([...INSTALL, `git+${pathToFileURL(root)}`, 'react', '@types/react', 'kysely@0.28']);
    await works(user, MODULE_SETTINGS.slice(0, 1));
  } finally {
    await user.remove();
  }
});

test('publint and Are the Types Wrong find nothing', async ({ user, tarball }) => {
  expect(await user.run([bin('publint'), 'run', tarball, '--strict'])).not.toMatch(/Errors|Warnings/);
  // Each exits with an error on a problem.
  expect(await user.run([bin('attw'), tarball, '--profile', 'esm-only', '--format', 'ascii'])).toContain(
    'bundler: 🟢',
  );
});

test('Node, Deno and Bun pick the entries that have HTTP/2', async ({ user }) => {
  await user.write(
    'picked.js',
    "for (const id of ['ksqlkit', 'ksqlkit/gateway']) console.log(import.meta.resolve(id))",
  );
  for (const runtime of [['node'], [bin('deno'), 'run', '--allow-read'], [bin('bun')]]) {
    expect(await user.run([...runtime, 'picked.js'])).toMatch(/dist\/node\.js\n.*dist\/gateway-node\.js\n$/);
  }
});

test('no node: import reaches a browser or Worker bundle', async ({ user }) => {
  const portable = Object.keys(ENTRIES).filter((entry) => !/\/(serve|vite)$/.test(entry));
  await user.write('app.js', `${importing(portable)}console.log(${portable.map((entry) => ENTRIES[entry])})`);
  const entry = join(user.folder, 'app.js');

  const options = {
    entryPoints: [entry],
    bundle: true,
    write: false,
    metafile: true,
    format: 'esm',
    external: ['node:*'],
  };
  const files = async (more) => {
    const { inputs } = (await esbuild({ ...options, ...more })).metafile;
    return Object.values(inputs)
      .flatMap(({ imports }) => imports.map(({ path }) => path))
      .join('\n');
  };
  expect(await files({ platform: 'node' })).toContain('node:http2');
  expect(await files({ platform: 'browser' })).not.toContain('node:');
  // Wrangler's conditions.
  expect(await files({ conditions: ['workerd', 'worker', 'browser'] })).not.toContain('node:');

  const { output } = await vite({
    root: user.folder,
    configFile: false,
    logLevel: 'error',
    build: { write: false, rollupOptions: { input: entry } },
  });
  const modules = output.flatMap((chunk) => chunk.moduleIds ?? []).join('\n');
  expect(modules).toContain('ksqlkit/dist/index.js');
  expect(modules).not.toMatch(/node:|browser-external|dist\/node\.js/);
});
