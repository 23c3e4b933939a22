import { defineConfig } from 'vitest/config';
import { aliases } from './scripts/workspace.mjs';

// A real server takes seconds to start a query.
const timeout = process.env.KSQLDB_URL ? 180_000 : 30_000;

export default defineConfig({
  resolve: { alias: aliases },
  test: {
    include: ['packages/*/test/**/*.test.{ts,tsx}', 'test/**/*.test.ts'],
    testTimeout: timeout,
    hookTimeout: timeout,
  },
});
