import { createClient } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { getEventListeners } from 'node:events';
import { expect, test, vi } from 'vitest';

test('many calls at once make Node print no warning, and leave no listener on their signal', async () => {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  const ksql = createClient({ url: 'http://ksqldb.test', fetch: createTestServer().fetch });
  const { signal } = new AbortController();
  const calls = Array.from({ length: 30 }, () => ksql.listStreams({ signal }));
  // Some versions of Node warn only for some signals, so the count is checked too.
  expect(getEventListeners(signal, 'abort').length).toBeLessThanOrEqual(1);
  await Promise.all(calls);
  expect(warn).not.toHaveBeenCalled();
  expect(getEventListeners(signal, 'abort')).toEqual([]);
  warn.mockRestore();
});
