// Every check. Run it as `npm test`, which puts the tools on PATH.
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { together } from './steps.mjs';

const packed = 'node_modules/.cache/packed';
rmSync(packed, { recursive: true, force: true });
mkdirSync(packed, { recursive: true });

// Packing builds the library. It is done here, once, because it replaces dist/, which the tests read.
await together(
  'npm run --silent typecheck',
  'npm run --silent lint',
  `npm pack --loglevel error --pack-destination ${packed} && npm run --silent build:demo`,
);
process.env.KSQLKIT_TARBALL = resolve(packed, readdirSync(packed)[0]);
await together('vitest run');
await together('playwright test');
