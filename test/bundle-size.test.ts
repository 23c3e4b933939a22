import { expect, test } from 'vitest';
import { bundleSize } from '../bench/support/bundle.mjs';

/** Raise it only for something that is worth every page's download. `npm run bench -- size` shows the parts. */
const MAX_BYTES = 31_700;

test('createClient and sql stay within their size in a browser bundle', async () => {
  expect((await bundleSize('built')).bytes).toBeLessThanOrEqual(MAX_BYTES);
});
