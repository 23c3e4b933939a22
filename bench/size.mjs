// What `createClient` and `sql` add to a browser bundle.
import { bundleSize } from './support/bundle.mjs';
import { state } from './support/report.mjs';

export default async function size() {
  const kb = (await bundleSize('built')).bytes / 1000;
  state('the bundle, minified and gzipped', 'kB', kb, { most: 22 });
  const parts = [...(await bundleSize('source')).parts].filter(([, share]) => share > 0.005);
  for (const [part, share] of parts.sort((a, b) => b[1] - a[1])) state(`  ${part}`, 'kB', share * kb);
}
