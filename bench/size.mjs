// What each client adds to a browser bundle, if the code that it loads on demand is put in the same file.
// test/runtimes/dashboard.spec.js measures what a page really fetches.
import { BUNDLES, bundleSize } from './support/bundle.mjs';
import { state } from './support/report.mjs';

export default async function size() {
  for (const { names } of Object.values(BUNDLES)) {
    const kb = (await bundleSize(names, 'built')).bytes / 1000;
    state(`${names}, minified and gzipped`, 'kB', kb);
    const parts = [...(await bundleSize(names, 'source')).parts].filter(([, share]) => share > 0.005);
    for (const [part, share] of parts.sort((a, b) => b[1] - a[1])) state(`  ${part}`, 'kB', share * kb);
  }
}
