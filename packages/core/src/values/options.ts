import { checkChoice } from '../base/checks.ts';

/** The JavaScript form of the types that have more than one. */
export interface ValueOptions {
  /** `'number'` throws on a value past 2^53. Default `'bigint'`. */
  bigint?: 'bigint' | 'number' | 'string';
  /** `'number'` rounds to the nearest double. Default `'string'`. */
  decimal?: 'string' | 'number';
  /** `'string'` is ISO 8601 with a `Z`; `'number'` is epoch milliseconds. Default `'date'`. */
  timestamp?: 'date' | 'string' | 'number';
  /** `'camelCase'` renames columns and struct fields, when reading and writing. Default `'exact'`. */
  names?: 'exact' | 'camelCase';
}

export function resolveValues(values: ValueOptions = {}, base: ValueOptions = {}): Required<ValueOptions> {
  return {
    bigint: checkChoice('values.bigint', values.bigint ?? base.bigint, ['bigint', 'number', 'string']),
    decimal: checkChoice('values.decimal', values.decimal ?? base.decimal, ['string', 'number']),
    timestamp: checkChoice('values.timestamp', values.timestamp ?? base.timestamp, [
      'date',
      'string',
      'number',
    ]),
    names: checkChoice('values.names', values.names ?? base.names, ['exact', 'camelCase']),
  };
}
