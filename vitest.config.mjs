import { defineConfig } from 'vitest/config';
import { aliases } from './scripts/workspace.mjs';

// A real server takes seconds to start a query, and fails DDL that arrives together with other DDL.
const real = Boolean(process.env.KSQLDB_URL);
const timeout = real ? 180_000 : 30_000;

export default defineConfig({
  resolve: { alias: aliases },
  test: {
    include: ['packages/*/test/**/*.test.{ts,tsx}', 'test/**/*.test.ts'],
    fileParallelism: !real,
    testTimeout: timeout,
    hookTimeout: timeout,
  },
});
