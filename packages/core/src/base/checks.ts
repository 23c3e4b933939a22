// Checks of values, and descriptions of them for error messages.
import { excerpt, UsageError } from './errors.ts';

/** The built-in type of a value. Unlike `instanceof`, this works across realms, such as a test runner's. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

/** Describes a value in a few words, for an error message. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(excerpt(value));
  if (typeof value === 'bigint') return `${excerpt(String(value))}n`;
  if (tagOf(value) === 'Date') return `the Date ${JSON.stringify(value).replace('null', 'that is invalid')}`;
  return Object(value) === value ? `a value of type ${tagOf(value)}` : String(value);
}

/** Describes a value that should have been a number. Text from an environment variable looks like one. */
export function showNumber(value: unknown): string {
  return typeof value === 'string' ? `the text ${show(value)}` : show(value);
}

export function checkPositive(name: string, value: number): number {
  if (typeof value !== 'number' || !(value > 0))
    throw new UsageError(`${name} must be a number above 0, not ${showNumber(value)}.`);
  return value;
}

/** Returns the value, or the first choice if it is undefined. */
export function checkChoice<T extends string>(name: string, value: T | undefined, choices: [T, ...T[]]): T {
  if (value !== undefined && !choices.includes(value)) {
    throw new UsageError(`${name} must be one of ${choices.join(', ')}, not ${value}.`);
  }
  return value ?? choices[0];
}
