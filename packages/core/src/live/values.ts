// What a live table needs to do with decoded values of any type.
import type { Row } from '../values/read-row.ts';

/** Whether two values of one column type are equal. */
export function isSame(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return Object.is(a, b);
  if (a instanceof Date) return a.getTime() === (b as Date).getTime();
  if (a instanceof Uint8Array)
    return a.length === (b as Uint8Array).length && a.every((byte, at) => byte === (b as Uint8Array)[at]);
  const names = Object.keys(a);
  return (
    names.every((name) => Object.hasOwn(b, name) && isSame((a as Row)[name], (b as Row)[name])) &&
    names.length === Object.keys(b).length
  );
}

/**
 * Replaces a row's strings with copies. Engines make a substring a view of its parent, so a row that
 * is kept would keep the whole network chunk that it came in.
 */
export function detach(row: Row): void {
  for (const name of Object.keys(row)) {
    const value = row[name];
    // Joining makes a new string, and the slice is a view of that.
    if (typeof value === 'string') row[name] = ` ${value}`.slice(1);
    else if (typeof value === 'object' && value && !(value instanceof Uint8Array)) detach(value as Row);
  }
}
