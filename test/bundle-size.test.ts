import { expect, test } from 'vitest';
import { BUNDLES, bundleSize } from '../bench/support/bundle.mjs';

// `npm run bench -- size` shows the parts.
test.each(Object.values(BUNDLES))(
  '$names stay within $maxBytes bytes in a browser',
  async ({ names, maxBytes }) => {
    expect((await bundleSize(names, 'built')).bytes).toBeLessThanOrEqual(maxBytes);
  },
);

test('the read client brings in no inserts, administration, ky or valibot', async () => {
  const { parts } = await bundleSize(BUNDLES.read.names, 'source');
  expect(parts.get('query')).toBeGreaterThan(0);
  expect(['insert', 'admin', 'ky', 'valibot'].filter((part) => parts.get(part) > 0)).toEqual([]);
});
