import { isRecord, show } from '../base/checks.ts';
import { ValueError } from '../base/errors.ts';
import { encodeParameter } from '../values/encode-parameter.ts';
import type { Row } from '../values/read-row.ts';
import type { NamedQuery } from './request.ts';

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
    const entries = Object.entries(parameters).map(
      ([key, value]) => [key, encodeParameter(value, key)] as const,
    );
    const query = { name, parameters: Object.fromEntries(entries) };
    // Not enumerable, so that the query stays plain data which can be cloned and compared.
    return Object.defineProperty(query, 'toString', { value: () => JSON.stringify(query) });
  };
}
