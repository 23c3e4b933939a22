import { UsageError } from '@ksqlkit/core';

export function checkList(name: string, list: unknown): readonly string[] {
  if (Array.isArray(list) && list.every((item) => typeof item === 'string' && item)) return list as string[];
  throw new UsageError(`${name} must be an array of strings, none of them empty.`);
}
