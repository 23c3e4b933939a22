// Whatever a parser is given, it gives a result or a typed error. FUZZ_RUNS=1000000 makes this a real search.
import fc from 'fast-check';
import { KsqlError } from 'ksqlkit';
import { expect, test } from 'vitest';
import { recordings } from '../../../test/support/recordings.ts';
import { readAcks } from '../src/insert/read-acks.ts';
import { AckTracker } from '../src/insert/ack-tracker.ts';
import { FrameReader } from '../src/query/frames.ts';
import { rowReader } from '../src/values/read-row.ts';
import { singleStatement, splitStatements } from '../src/sql/statements.ts';
import { resolveValues } from '../src/values/options.ts';
import { parseColumns } from '../src/values/types.ts';
import { runs, table, text } from './arbitraries.ts';

const NO_TIME_LIMIT = 0;
const PIECES = [
  '[',
  ']',
  '{',
  '}',
  '<',
  '>',
  '(',
  '` ',
  ', `',
  '":',
  'null',
  '-',
  '.',
  'E',
  'e999',
  '9'.repeat(25),
  '\\u',
  ',\n',
];

/** Valid samples with a few spans replaced, which gets much further into a parser than noise does. */
const mutated = (samples) =>
  fc
    .tuple(
      samples,
      fc.array(fc.tuple(fc.nat(), fc.nat(8), fc.oneof(fc.constantFrom('', ...PIECES), text)), {
        minLength: 1,
        maxLength: 3,
      }),
    )
    .map(([sample, edits]) =>
      edits.reduce((result, [position, length, piece]) => {
        const at = position % (result.length + 1);
        return result.slice(0, at) + piece + result.slice(at + length);
      }, sample),
    );

/** Gives the parser's result, or `undefined` for a typed error. Any other error fails the test. */
function attempt(parse) {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof KsqlError)) throw error;
  }
}

/** Also proves that the inputs reach both outcomes. */
function fuzz(inputs, parse) {
  const outcomes = new Set();
  fc.assert(
    fc.property(inputs, (input) => void outcomes.add(attempt(() => parse(input)) !== undefined)),
    runs(3000),
  );
  expect(outcomes).toEqual(new Set([true, false]));
}

const exchanges = ['queries', 'values', 'inserts', 'resume', 'lexing', 'admin'].flatMap(recordings);
const on = (path) => exchanges.filter(({ request }) => request.path === path);

test(
  'the SQL lexer',
  () => {
    const statements = on('/ksql')
      .filter(({ response }) => response.status === 200)
      .map(({ request }) => JSON.parse(request.body[0]).ksql);
    fuzz(mutated(fc.constantFrom(...statements)), (source) => {
      const { text: sent } = singleStatement(source);
      expect(splitStatements(sent).map(({ terminator }) => terminator?.text)).toEqual([';']);
      return sent;
    });
  },
  NO_TIME_LIMIT,
);

test(
  'type strings',
  () => {
    const schemas = fc.sample(table, { seed: 1, numRuns: 200 }).map(({ columns }) => columns);
    fuzz(mutated(fc.constantFrom(...schemas)), (schema) => parseColumns(schema, 64));
  },
  NO_TIME_LIMIT,
);

test(
  'rows',
  () => {
    // A header with one row, so that a mutation is as likely to land in a value as in the rest.
    const bodies = on('/query-stream').flatMap(({ response }) => {
      const [header, ...lines] = response.chunks.join('').split('\n');
      return lines.map((line) => fc.tuple(fc.constant(`${header}\n`), mutated(fc.constant(`${line}\n`))));
    });
    const whole = on('/query-stream').map(({ response }) => response.chunks.join('').slice(0, 2000));
    const inputs = fc.oneof(
      fc.oneof(...bodies).map((parts) => parts.join('')),
      mutated(fc.constantFrom(...whole)),
    );
    const forms = fc.constantFrom(
      {},
      { bigint: 'number', decimal: 'number', timestamp: 'string', names: 'camelCase' },
    );
    fuzz(fc.tuple(inputs, forms), ([body, values]) => {
      const frames = [];
      const options = { ...resolveValues(values), maxDepth: 64 };
      new FrameReader((fields) => rowReader(fields, options), options.names, 64).read(body, frames);
      return frames;
    });
  },
  NO_TIME_LIMIT,
);

test(
  'acks',
  () => {
    const bodies = on('/inserts-stream').map(({ response }) => response.chunks.join(''));
    fuzz(mutated(fc.constantFrom(...new Set(bodies))), (body) => {
      const tracker = new AckTracker();
      for (let seq = 0; seq < 12; seq++) tracker.add(seq, 1);
      readAcks(body, tracker, 0);
      expect(tracker.acknowledged).toBeLessThanOrEqual(body.split('ok').length - 1);
      return tracker;
    });
  },
  NO_TIME_LIMIT,
);
