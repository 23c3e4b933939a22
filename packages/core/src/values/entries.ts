import { isRecord, tagOf } from '../base/checks.ts';

/** The entries of a `Map` or a plain object. */
export function entriesOf(value: unknown): [unknown, unknown][] | undefined {
  if (isRecord(value)) return Object.entries(value);
  return tagOf(value) === 'Map' ? [...(value as Map<unknown, unknown>)] : undefined;
}
