import { availableParallelism } from 'node:os';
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
    // The default leaves one core free, which on two cores runs one file at a time, though most tests mostly wait.
    maxWorkers: real ? 1 : Math.max(3, availableParallelism() - 1),
    testTimeout: timeout,
    hookTimeout: timeout,
  },
});
