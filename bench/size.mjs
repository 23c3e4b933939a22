// What each client adds to a browser bundle.
import { BUNDLES, bundleSize } from './support/bundle.mjs';
import { state } from './support/report.mjs';

export default async function size() {
  for (const { names, target } of Object.values(BUNDLES)) {
    const kb = (await bundleSize(names, 'built')).bytes / 1000;
    state(`${names}, minified and gzipped`, 'kB', kb, { most: target / 1000 });
    const parts = [...(await bundleSize(names, 'source')).parts].filter(([, share]) => share > 0.005);
    for (const [part, share] of parts.sort((a, b) => b[1] - a[1])) state(`  ${part}`, 'kB', share * kb);
  }
}
