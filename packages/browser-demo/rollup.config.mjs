// Builds the demo into packages/browser-demo/dist. Paths are from the root, where `npm run build:demo` runs it.
import commonjs from '@rollup/plugin-commonjs';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import esbuild, { minify } from 'rollup-plugin-esbuild';
import { external, workspace } from '../../scripts/workspace.mjs';

const home = 'packages/browser-demo';
const page = `${home}/src/page`;
const read = (path) => readFileSync(path, 'utf8');

/** Picks React's production build before the other is loaded. */
const production = {
  name: 'production',
  transform: (code) => ({ code: code.replaceAll('process.env.NODE_ENV', '"production"'), map: null }),
};

const assets = {
  name: 'assets',
  renderStart: () => rmSync(`${home}/dist/page`, { recursive: true, force: true }),
  generateBundle() {
    const emit = (fileName, source) => this.emitFile({ type: 'asset', fileName, source });
    const styles = readdirSync(`${page}/styles`).map((name) => `${page}/styles/${name}`);
    emit('app.css', [`${home}/node_modules/uplot/dist/uPlot.min.css`, ...styles].map(read).join('\n'));
    for (const name of ['index.html', 'icon.svg']) emit(name, read(`${page}/${name}`));
  },
};

/** The SDK as a bundler's `browser` condition would pick it. */
const browserEntry = {
  name: 'browser-entry',
  resolveId(id) {
    return id === 'ksqlkit' ? this.resolve('@ksqlkit/core') : null;
  },
};

export default [
  {
    input: { app: `${page}/main.tsx` },
    plugins: [
      browserEntry,
      workspace,
      production,
      esbuild({ target: 'es2022' }),
      nodeResolve({ browser: true }),
      commonjs({ include: /node_modules\/(react|react-dom|scheduler)\// }),
      minify(),
      assets,
    ],
    preserveEntrySignatures: false,
    // Analysing the libraries would take most of the build's time, for a page that is served from loopback.
    treeshake: false,
    output: { dir: `${home}/dist/page` },
  },
  ...Object.entries({ server: 'main', viewers: 'viewers-worker' }).map(([name, entry]) => ({
    input: `${home}/src/server/${entry}.ts`,
    external,
    plugins: [workspace, esbuild({ target: 'es2022' })],
    output: { file: `${home}/dist/${name}.js`, inlineDynamicImports: true },
  })),
];
