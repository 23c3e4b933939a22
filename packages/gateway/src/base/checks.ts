// Checks of options. A slip in them could open the gateway, so none is passed over.
import { UsageError } from '@ksqlkit/core';
import { isRecord, show } from '@ksqlkit/core/internal';

export function checkList(name: string, list: unknown): readonly string[] {
  if (Array.isArray(list) && list.every((item) => typeof item === 'string' && item)) return list as string[];
  throw new UsageError(`${name} must be an array of strings, none of them empty.`);
}

export function checkKeys(name: string, given: unknown, known: readonly string[]): void {
  if (!isRecord(given)) throw new UsageError(`${name} must be an object, not ${show(given)}.`);
  const unknown = Object.keys(given).find((key) => !known.includes(key));
  if (unknown) throw new UsageError(`There is no ${unknown} in ${name}. There are: ${known.join(', ')}.`);
}
