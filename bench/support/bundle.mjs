import { build } from 'esbuild';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';

const local = (path) => fileURLToPath(new URL(path, import.meta.url));

/** What a page imports. `maxBytes` is a little above its size, so that it does not grow unnoticed. */
export const BUNDLES = {
  read: { names: 'createReadClient, sql, liveTable', maxBytes: 48_000 },
  whole: { names: 'createClient, sql, liveTable', maxBytes: 68_000 },
};

/**
 * Bundles some exports for a browser into one file, with the code that loads on demand but without msgpack.
 * Gives its size minified and gzipped,
 * and each part's share of the minified bytes. Only the `source` has parts to tell apart.
 */
export async function bundleSize(names, from) {
  const entry = { source: '../../packages/core/src/index.ts', built: '../../dist/index.js' }[from];
  const { outputFiles, metafile } = await build({
    stdin: { contents: `export { ${names} } from '${entry}'`, resolveDir: local('.') },
    external: ['@msgpack/msgpack'],
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    write: false,
    metafile: true,
  });
  const { contents } = outputFiles[0];
  const bytes = gzipSync(contents, { level: 9 }).length;
  const parts = new Map();
  for (const [path, { bytesInOutput }] of Object.entries(Object.values(metafile.outputs)[0].inputs)) {
    const part = /valibot|\bky\b|(?<=core\/src\/)\w+(?=\/)/.exec(path)?.[0] ?? 'the rest';
    parts.set(part, (parts.get(part) ?? 0) + bytesInOutput / contents.length);
  }
  return { bytes, parts };
}
