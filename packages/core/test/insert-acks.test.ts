// Which rows an insert counts as written, in flight and unconfirmed, for any order of acks.
import fc from 'fast-check';
import { ConnectionError, ProtocolError, ServerError, ValueError } from 'ksqlkit';
import { expect, test } from 'vitest';
import { AckTracker } from '../src/insert/ack-tracker.ts';
import { readAcks } from '../src/insert/read-acks.ts';
import { runs } from './arbitraries.ts';

function trackerOf(count, size = 1) {
  const tracker = new AckTracker();
  for (let seq = 0; seq < count; seq++) tracker.add(`row ${seq}`, size);
  return tracker;
}
const ok = (...seqs) => seqs.map((seq) => `{"seq":${seq},"status":"ok"}\n`).join('');
const refusal = (seq, code) =>
  `${JSON.stringify({ status: 'error', seq, message: 'No', error_code: code })}\n`;
const seqs = (tracker) => tracker.unconfirmed().map(({ seq }) => seq);

test('every row from the first gap in the acks is unconfirmed', () => {
  const all = [0, 1, 2, 3, 4, 5];
  fc.assert(
    fc.property(fc.shuffledSubarray(all), (acked) => {
      const tracker = trackerOf(all.length);
      readAcks(ok(...acked) || '\n', tracker, 0);
      const gap = all.find((seq) => !acked.includes(seq)) ?? all.length;
      expect(tracker.acknowledged).toBe(gap);
      expect(tracker.unconfirmed()).toEqual(all.slice(gap).map((seq) => ({ seq, row: `row ${seq}` })));
    }),
    runs(100),
  );
});

test.each([
  ['10,000 rows', 10_000, 1],
  ['4 MiB', 4, 2 ** 20],
])('%s in flight are the limit, until the oldest row is acknowledged', (_, count, size) => {
  const tracker = trackerOf(count - 1, size);
  expect(tracker.full).toBe(false);
  tracker.add('last', size);
  readAcks(ok(1), tracker, 0);
  expect(tracker.full).toBe(true);
  readAcks(ok(0), tracker, 0);
  tracker.add('one more', size);
  expect(tracker.full).toBe(false);
  tracker.add('two more', size);
  expect(tracker.full).toBe(true);
  // These rows may now have the places of rows 0 and 1 in the ring buffer.
  expect(() => readAcks(ok(0), tracker, 0)).toThrow(ProtocolError);
  expect(() => readAcks(ok(count + 2), tracker, 0)).toThrow(ProtocolError);
  expect(tracker.unconfirmed().at(-1)).toEqual({ seq: count + 1, row: 'two more' });
});

test.each([
  ['is repeated', ok(0, 0), 1],
  ['is repeated while an earlier row waits', ok(2, 2), 0],
  ['is for a row that was not sent', ok(3), 0],
  ['has no number', '{"status":"ok"}\n', 0],
  ['has its number as text', '{"status":"ok","seq":"0"}\n', 0],
  ['has text before it', `x${ok(0)}`, 0],
  ['has text after it', ok(0).replace('}', '}x'), 0],
  ['is not an ack', '{"seq":0}\n', 0],
])('an ack that %s is a protocol error', (_, block, acknowledged) => {
  const tracker = trackerOf(3);
  expect(() => readAcks(block, tracker, 0)).toThrow(ProtocolError);
  expect(tracker.failure('')).toMatchObject({ acknowledged, seq: undefined });
});

test("acks are numbered from a request's first row, and may be in any JSON form", () => {
  const tracker = trackerOf(14);
  readAcks(ok(0), tracker, 0);
  readAcks(`${ok(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10)} \n`, tracker, 1);
  readAcks('{ "status": "ok", "seq": 11 }', tracker, 1);
  expect(seqs(tracker)).toEqual([13]);
  expect(() => readAcks('{"seq":12,"sta', tracker, 1)).toThrow(ConnectionError);
});

test.each([
  ['could not parse', 40000, [1, 3]],
  ['was forbidden to write', 40300, [1, 3]],
  ['failed to write', 50000, [1, 2, 3]],
])('a row that the server %s (%i) leaves %j unconfirmed', (_, code, expected) => {
  const tracker = trackerOf(4);
  expect(() => readAcks(ok(0) + refusal(2, code), tracker, 0)).toThrow(ServerError);
  expect(seqs(tracker)).toEqual(expected);
  expect(tracker.failure(new Error('No'))).toMatchObject({
    seq: 2,
    message: `The server refused row 2: No. Rows written: 1; in doubt: ${expected.length}.`,
  });
});

test.each([0, 2, 9, undefined])(
  'an error about row %s, which awaits no ack, clears no row of doubt',
  (seq) => {
    const tracker = trackerOf(3);
    expect(() => readAcks(ok(0, 2) + refusal(seq, 40000), tracker, 0)).toThrow(ServerError);
    expect(seqs(tracker)).toEqual([1, 2]);
    expect(tracker.failure(new Error('No. Not now.'))).toMatchObject({
      seq: undefined,
      message: 'No. Not now. Rows written: 1; in doubt: 2.',
    });
  },
);

test("the client's own refusal is not blamed on the server", () => {
  const tracker = trackerOf(1);
  tracker.refuse(0);
  expect(tracker.failure(new ValueError('Row 0: bad')).message).toBe(
    'Row 0: bad. Rows written: 0; in doubt: 0.',
  );
  expect(tracker.failure(new ServerError('No', { status: 200 })).message).toMatch(
    /^The server refused row 0/,
  );
});
