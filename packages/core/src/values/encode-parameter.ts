// Puts the values that a client sends to a gateway into a form that JSON carries exactly.
import { toBase64 } from '../base/bytes.ts';
import { show, tagOf } from '../base/checks.ts';
import { ValueError } from '../base/errors.ts';
import { entriesOf } from './entries.ts';

/** How deep a parameter may nest. */
export const MAX_PARAMETER_DEPTH = 64;

/**
 * Wraps each value that JSON cannot carry exactly in a tagged object, such as `{ bigint: '1' }`. Objects and Maps
 * become `{ entries }`, so that they cannot be mistaken for a tag.
 */
export function encodeParameter(
  value: unknown,
  parameter: string,
  skipsUndefined = false,
  depth = 0,
): unknown {
  const inner = (part: unknown) => encodeParameter(part, parameter, skipsUndefined, depth + 1);
  const tag = depth > MAX_PARAMETER_DEPTH ? '' : tagOf(value);
  if (tag === 'Null' || tag === 'String' || tag === 'Boolean') return value;
  if (tag === 'Number') {
    if (Object.is(value, -0)) return { number: '-0' };
    return Number.isFinite(value) ? value : { number: String(value) };
  }
  if (tag === 'BigInt') return { bigint: String(value) };
  if (tag === 'Date') return { date: String((value as Date).getTime()) };
  if (tag === 'Uint8Array') return { bytes: toBase64(value as Uint8Array) };
  if (tag === 'Array') return Array.from(value as unknown[], inner);
  const entries = tag
    ? entriesOf(value)?.filter(([, item]) => item !== undefined || !skipsUndefined)
    : undefined;
  if (entries?.every(([key]) => typeof key === 'string'))
    return { entries: entries.map(([key, item]) => [key, inner(item)]) };
  const what = tag ? show(value) : `more than ${MAX_PARAMETER_DEPTH} levels`;
  throw new ValueError(`The parameter ${parameter} cannot hold ${what}.`, { column: parameter });
}
