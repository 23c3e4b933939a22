// Checks of options. A mistake in one could open the gateway, so every unknown key is refused.
import { UsageError } from '@ksqlkit/core';
import { checkOptionNames } from '@ksqlkit/core/internal';

export function checkList(name: string, list: unknown): readonly string[] {
  if (Array.isArray(list) && list.every((item) => typeof item === 'string' && item)) return list as string[];
  throw new UsageError(`${name} must be an array of strings, none of them empty.`);
}

export function checkKeys(name: string, given: unknown, known: readonly string[]): void {
  checkOptionNames(given, known, name);
}
