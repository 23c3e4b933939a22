import { show, tagOf } from '../base/checks.ts';
import { ValueError } from '../base/errors.ts';
import { CHECKS } from '../values/check.ts';
import { entriesOf } from '../values/entries.ts';
import { sqlScalar } from '../values/encodings.ts';
import type { ScalarKind } from '../values/types.ts';

export function refuse(value: unknown, expected: string): never {
  throw new ValueError(`sql cannot write ${show(value)}; expected ${expected}.`);
}

export function scalarLiteral(kind: ScalarKind, value: unknown): string {
  const text = CHECKS[kind].text(value) ?? refuse(value, CHECKS[kind].expected);
  // Bare digits are allowed in more places than a cast, such as after LIMIT.
  return kind === 'BIGINT' ? text : sqlScalar({ kind, text: kind })(text);
}

const KIND_BY_TAG: Partial<Record<string, ScalarKind>> = {
  String: 'STRING',
  Boolean: 'BOOLEAN',
  BigInt: 'BIGINT',
  Number: 'DOUBLE',
  Date: 'TIMESTAMP',
  Uint8Array: 'BYTES',
};

/** One SQL literal, typed by what the JavaScript value is. `inner` writes the elements of an array or map. */
export function literal(value: unknown, inner: (part: unknown) => string): string {
  if (value === null) return 'NULL';
  const kind = Number.isSafeInteger(value) ? 'BIGINT' : KIND_BY_TAG[tagOf(value)];
  if (kind) return scalarLiteral(kind, value);
  const parts = Array.isArray(value)
    ? Array.from(value, (item) => inner(item))
    : entriesOf(value)?.map(([key, item]) => `${inner(key)} := ${inner(item)}`);
  if (!parts)
    return refuse(value, 'null, a string, number, bigint, boolean, Date, Uint8Array, array or object');
  if (parts.length === 0) return refuse(value, 'at least one element, as ksqlDB has no empty literal');
  return Array.isArray(value) ? `ARRAY[${parts.join(', ')}]` : `MAP(${parts.join(', ')})`;
}
