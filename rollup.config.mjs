import { rmSync } from 'node:fs';
import { dts } from 'rollup-plugin-dts';
import esbuild from 'rollup-plugin-esbuild';
import { coreChunk } from './scripts/chunks.mjs';
import { external, workspace } from './scripts/workspace.mjs';

const input = {
  index: 'packages/core/src/index.ts',
  node: 'packages/node/src/index.ts',
  react: 'packages/react/src/index.ts',
  vue: 'packages/vue/src/index.ts',
  svelte: 'packages/svelte/src/index.ts',
  vite: 'packages/vite/src/index.ts',
  kysely: 'packages/kysely/src/index.ts',
  gateway: 'packages/gateway/src/index.ts',
  'gateway-node': 'packages/gateway/src/node.ts',
  'gateway-serve': 'packages/gateway/src/serve.ts',
  testing: 'packages/testing/src/index.ts',
};

const clean = { name: 'clean', renderStart: () => rmSync('dist', { recursive: true, force: true }) };

// The declaration bundler drops `type` from the export of a class, which would promise a value that is not there.
const values = new Map();
const noteValues = {
  name: 'note-values',
  renderChunk: (_, chunk) => void (chunk.isEntry && values.set(chunk.name, chunk.exports)),
};
const markTypes = {
  name: 'mark-types',
  renderChunk(code, { name, isEntry }) {
    const mark = (specifier) =>
      values.get(name).includes(specifier.split(' ').at(-1)) ? specifier : `type ${specifier}`;
    return isEntry
      ? code.replace(/(?<=^export \{ )[^}]+(?= \})/gm, (list) =>
          list.replaceAll('type ', '').split(', ').map(mark).join(', '),
        )
      : null;
  },
};

// One build for all entries, so that they share chunks and an error is the same class in each.
export default [
  {
    input: { ...input, cli: 'packages/cli/src/main.ts' },
    external,
    treeshake: { moduleSideEffects: false },
    plugins: [clean, workspace, esbuild({ target: 'es2022' }), noteValues],
    // Hoisted imports are bare ones, and bundlers warn of those in a package without side effects.
    output: {
      dir: 'dist',
      chunkFileNames: 'chunks/[name]-[hash].js',
      sourcemap: true,
      hoistTransitiveImports: false,
      manualChunks: coreChunk,
      onlyExplicitManualChunks: true,
      // Tells a framework with server components that the hooks belong in the browser's bundle.
      banner: ({ isEntry, name }) => (isEntry && name === 'react' ? "'use client';" : ''),
    },
  },
  {
    input,
    external,
    plugins: [workspace, dts(), markTypes],
    // Without the banner, a project whose `lib` stops at ES2022 could not read the declarations.
    output: {
      dir: 'dist',
      chunkFileNames: 'chunks/[name]-[hash].d.ts',
      banner: '/// <reference lib="esnext.disposable" />',
    },
  },
];
