import { once } from 'node:events';
import { connect } from 'node:http2';
import { range } from '../../test/conformance/helpers.js';
import { flat } from '../support/shapes.mjs';
import { stopwatch } from '../support/stopwatch.mjs';

const ROWS_A_WRITE = 200;
const NEWLINE = 10;

/** Ready-made lines on one HTTP/2 stream. Nothing is checked, and the acks are only counted. */
export function bare({ url, name, rows }) {
  const session = connect(url);
  const writes = range(rows / ROWS_A_WRITE, (write) =>
    Buffer.from(range(ROWS_A_WRITE, (n) => flat.line(write * ROWS_A_WRITE + n)).join('')),
  );
  return async () => {
    const stop = stopwatch();
    const stream = session.request({ ':method': 'POST', ':path': '/inserts-stream' });
    let acks = 0;
    stream.on('data', (chunk) => {
      for (let at = 0; (at = chunk.indexOf(NEWLINE, at) + 1) > 0;) acks++;
    });
    const ended = once(stream, 'end');
    stream.write(`${JSON.stringify({ target: name })}\n`);
    for (const lines of writes) if (!stream.write(lines)) await once(stream, 'drain');
    stream.end();
    await ended;
    return stop(acks, rows);
  };
}
