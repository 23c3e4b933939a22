// What a value is, and how to name it in an error.
import { excerpt, UsageError } from './errors.ts';

/** Unlike `instanceof`, this also knows values from another realm, such as a test runner's. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === '[object Object]';
}

/** A value in a few words, for an error. */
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

/** Gives the value, or the first choice when there is none. */
export function checkChoice<T extends string>(name: string, value: T | undefined, choices: [T, ...T[]]): T {
  if (value !== undefined && !choices.includes(value)) {
    throw new UsageError(`${name} must be one of ${choices.join(', ')}, not ${value}.`);
  }
  return value ?? choices[0];
}
