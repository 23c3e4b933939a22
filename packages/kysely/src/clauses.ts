// The clauses of a push query for which Kysely has no method. They are SQL text, so each is checked against ksqlDB's grammar.
import { UsageError } from '@ksqlkit/core';
import { isRecord, show } from '@ksqlkit/core/internal';

export interface PushQueryClauses {
  /** What follows `WINDOW`, such as `'TUMBLING (SIZE 1 MINUTE)'`. */
  window?: string;
  /**
   * What follows `WITHIN` in a join of two streams, such as `'1 HOUR GRACE PERIOD 1 MINUTE'`. Where
   * joins differ, give one for each joined stream, by its alias or else its name.
   */
  within?: string | Readonly<Record<string, string>>;
  /** `'final'` gives each window once, when it closes. Default `'changes'`. */
  emit?: 'changes' | 'final';
}

const TIME = String.raw`\d+ (DAY|HOUR|MINUTE|SECOND|MILLISECOND)S?`;
const SHAPES = `TUMBLING\\(SIZE ${TIME}|HOPPING\\(SIZE ${TIME},ADVANCE BY ${TIME}|SESSION\\(${TIME}`;
const WINDOW = new RegExp(`^(${SHAPES})(,RETENTION ${TIME})?(,GRACE PERIOD ${TIME})?\\)$`, 'i');
const WITHIN = new RegExp(`^(${TIME}|\\(${TIME},${TIME}\\))( ?GRACE PERIOD ${TIME})?$`, 'i');

export function checkClauses({ window, within, emit, ...others }: PushQueryClauses): void {
  const [other] = Object.keys(others);
  if (other) throw new UsageError(`toPushQuery takes window, within and emit, not ${other}.`);
  check(
    'window',
    window,
    WINDOW,
    'TUMBLING (SIZE 1 MINUTE), HOPPING (SIZE 1 HOUR, ADVANCE BY 5 MINUTES) or SESSION (30 SECONDS)',
  );
  for (const each of isRecord(within) ? Object.values(within) : [within])
    check('within', each, WITHIN, '1 HOUR, or 1 HOUR GRACE PERIOD 1 MINUTE');
  check('emit', emit, /^(changes|final)$/, 'changes or final');
}

function check(name: string, given: unknown, grammar: RegExp, example: string): void {
  if (given === undefined) return;
  const compact = typeof given === 'string' ? given.replace(/\s+/g, ' ').replace(/ ?([(),]) ?/g, '$1') : '';
  if (!grammar.test(compact.trim()))
    throw new UsageError(`${name} must be text such as ${example}, not ${show(given)}.`);
}
