import { toBase64 } from '../base/bytes.ts';
import { isRecord, show, tagOf } from '../base/checks.ts';
import { ValueError } from '../base/errors.ts';
import { entriesOf } from '../values/check.ts';
import type { Row } from '../values/read-row.ts';
import type { NamedQuery } from './request.ts';

/** How deep a parameter may nest. */
export const MAX_PARAMETER_DEPTH = 64;

/**
 * Declares one of a gateway's `queries`. It returns a function that takes the parameters, whose result can be
 * passed wherever SQL can.
 *
 * @example
 * const tradesOf = namedQuery<{ account: string }, Trade>('tradesOf');
 * for await (const trade of await ksql.streamQuery(tradesOf({ account: 'a-1' }))) console.log(trade);
 */
export function namedQuery<P extends object = Record<string, unknown>, R = Row>(
  name: string,
): (...parameters: Partial<P> extends P ? [parameters?: P] : [parameters: P]) => NamedQuery<R> {
  return (parameters: object = {}) => {
    if (!isRecord(parameters))
      throw new ValueError(`${name} takes its parameters as an object, not ${show(parameters)}.`);
    const entries = Object.entries(parameters).map(([key, value]) => [key, encode(value, key, 0)] as const);
    const query = { name, parameters: Object.fromEntries(entries) };
    // Not enumerable, so that the query stays plain data which can be cloned and compared.
    return Object.defineProperty(query, 'toString', { value: () => JSON.stringify(query) });
  };
}

/** What JSON would change becomes an object with one key, which names its kind. So does every object. */
function encode(value: unknown, parameter: string, depth: number): unknown {
  const inner = (part: unknown) => encode(part, parameter, depth + 1);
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
  const entries = tag ? entriesOf(value) : undefined;
  if (entries?.every(([key]) => typeof key === 'string'))
    return { entries: entries.map(([key, item]) => [key, inner(item)]) };
  const what = tag ? show(value) : `more than ${MAX_PARAMETER_DEPTH} levels`;
  throw new ValueError(`The parameter ${parameter} cannot hold ${what}.`, { column: parameter });
}
