import { createTestServer } from 'ksqlkit/testing';
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { afterAll, expect, test } from 'vitest';

const server = createTestServer();
const url = process.env.KSQLDB_URL ?? (await server.listen()).url;
afterAll(() => server.close());

const program = fileURLToPath(new URL('exit-program.ts', import.meta.url));

test.each(['break', 'abort', 'close'])('a process exits by itself after %s', async (ending) => {
  const { stdout } = await promisify(execFile)(process.execPath, ['--import', 'tsx', program, url, ending]);
  expect(JSON.parse(stdout)).toEqual({ rows: [{ N: 1 }], waitingOn: [] });
});
