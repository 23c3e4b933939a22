import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { start } from './support.ts';

/** Hides what differs between two runs, and SQL that the real server reformats. */
const normalize = (text) =>
  text
    .replace(/(transient_[A-Z_]+|query)_\d+/g, '$1_ID')
    .replace(/SCALABLE_PUSH_QUERY_[\da-f-]+/g, 'SCALABLE_PUSH_QUERY_ID')
    .replace(/\b(C[ST]AS_[A-Z_]+|CST_[A-Z]+|INSERTQUERY)_\d+/g, '$1_N')
    .replace(/"commandSequenceNumber":\d+/g, '"commandSequenceNumber":0')
    .replace(/ WITH \([^)]*\) AS SELECT(?:[^"\\]|\\.)*/g, ' AS SELECT')
    .replace(/("cluster(?:Statistics|ErrorStats)":)\[[^\]]*\]/g, '$1[]')
    .replace(/"(topology|executionPlan|consumerGroupId)":"(?:[^"\\]|\\.)*",/g, '')
    .replace(/"kafkaClusterId":"[^"]*"/, '')
    .replace(/(?<=^(?:\{"row":\{"columns":)?\[)\d{13}(?=,")/gm, 'NOW');

/** An error's own words may differ, but not its kind, its code or the position that it names. */
function errorShape(text) {
  const { '@type': type, error_code, message } = JSON.parse(text);
  return { type, error_code, position: /^line \d+:\d+/.exec(message)?.[0] };
}

const sortLines = (text) => text.split('\n').sort().join('\n');

/** Reads as much as was recorded, and hangs up if the recording did. */
async function read(response, recorded) {
  const chunks = [];
  if (!response.body) return chunks;
  for await (const chunk of response.body) {
    chunks.push(Buffer.from(chunk).toString());
    if (recorded.ending !== 'server ended' && chunks.length === recorded.chunks.length) break;
  }
  return chunks;
}

/**
 * Sends a scenario's requests in order and compares the replies. `skip` names those that depend on timing or on
 * what is out of scope; `unsupported` those that must say so.
 */
async function replay(file, { skip = /^$^/, unchecked = /^$^/, unsupported = /^$^/, options = {} }) {
  const { server } = await start(options);
  const lines = readFileSync(`test/recordings/${file}.jsonl`, 'utf8').trim().split('\n');
  let compared = 0;
  for (const { name, request, response: recorded } of lines.map((line) => JSON.parse(line))) {
    if (skip.test(name)) continue;
    const body = request.body.join('').replace('<1,100,000 times x>', 'x'.repeat(1_100_000));
    const init = {
      method: request.method,
      headers: request.headers,
      body: request.method === 'POST' ? body : null,
    };
    const response = await server.fetch(`http://ksqldb.test${request.path}`, init);
    const chunks = await read(response, recorded);
    const [actual, expected] = [chunks.join(''), recorded.chunks.join('')];
    if (unsupported.test(name)) {
      expect.soft(actual, name).toContain('is not supported by the in-memory server');
      continue;
    }
    expect.soft(response.status, `${name}: ${actual.slice(0, 200)}`).toBe(recorded.status);
    if (unchecked.test(name)) continue;
    compared++;
    if (recorded.status >= 400 && expected.startsWith('{')) {
      expect.soft(errorShape(actual), name).toEqual(errorShape(expected));
    } else if (request.path === '/inserts-stream') {
      expect.soft(sortLines(actual), name).toBe(sortLines(expected));
    } else if (expected.includes('"queryId":"transient_')) {
      expect.soft(chunks.map(normalize), name).toEqual(recorded.chunks.map(normalize));
    } else {
      expect.soft(normalize(actual), name).toBe(normalize(expected));
    }
    if (recorded.status === 200) {
      expect.soft(response.headers.get('content-type'), name).toBe(recorded.headers['content-type'] ?? null);
    }
  }
  return compared;
}

test('values are written and read as recorded', async () => {
  expect(await replay('values', {})).toBe(180);
});

test('queries are answered as recorded', async () => {
  const compared = await replay('queries', {
    skip: /straight after|a delete|while pushing|^close (v1 )?query$|terminate a push|after hanging|from latest|is dropped/,
    // The windows depend on the time of the run.
    unchecked: /: (pull|push) windowed/,
    unsupported: /old \/query/,
  });
  expect(compared).toBe(61);
});

test('inserts are acknowledged as recorded', async () => {
  const compared = await replay('inserts', {
    skip: /over HTTP\/1.1|only the first line/,
    unsupported: /JSON array/,
    unchecked: /what was written/,
  });
  expect(compared).toBe(26);
});

test('comments and stray symbols are read as recorded', async () => {
  expect(await replay('lexing', {})).toBe(8);
});

test('statements are answered as recorded', async () => {
  const compared = await replay('admin', {
    unsupported:
      /TOPICS EXTENDED|EXPLAIN (?!SELECT)|FUNCTION|TYPE POINT|CONNECTOR |SCHEMA|GET \/(cluster|status|v1|is_valid)/,
    // These list what the real server had besides: its own topics and connectors.
    unchecked:
      /^(SHOW|LIST|DESCRIBE) (STREAMS[; ]|TABLES|(ALL )?TOPICS|QUERIES|TYPES|CONNECTORS|ORDERS|BIG)|^DESCRIBE HOURLY|^variables|already reached/,
  });
  expect(compared).toBe(52);
});

test('credentials and origins are checked as recorded', async () => {
  const compared = await replay('guarded', {
    options: { auth: { username: 'user', password: 'secret' }, origins: ['http://localhost:5173'] },
    skip: /wrong role|over the rate|server stops|too many/,
  });
  expect(compared).toBe(10);
});
