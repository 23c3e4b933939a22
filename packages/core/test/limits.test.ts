import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';

test('input past each limit is refused within a heap of 128 MB', async () => {
  const program = fileURLToPath(new URL('limits-program.ts', import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, [
    '--max-old-space-size=128',
    '--import',
    'tsx',
    program,
  ]);
  expect(JSON.parse(stdout)).toEqual({
    row: 'limit_exceeded',
    reply: 'limit_exceeded',
    errorBody: 'server_error',
    type: 'limit_exceeded',
    value: 'limit_exceeded',
    maxRows: 'too_many_rows',
    heldRows: 'limit_exceeded',
    tableRows: 'too_many_rows',
    rowBytes: 'row_refused',
    gatewayBody: 413,
    gatewayTarget: 413,
  });
}, 120_000);
