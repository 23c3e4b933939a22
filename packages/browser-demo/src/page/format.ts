import { stringify } from 'lossless-json';

const whole = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });
const clock = new Intl.DateTimeFormat('en-GB', { timeStyle: 'medium' });

export const formatCount = (count: number | bigint) => whole.format(count).replace('-', '−');

export const formatTime = (time: Date | number) => clock.format(time);

export const plural = (count: number, noun: string) =>
  `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;

const toBase64 = (bytes: Uint8Array) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));

/** Any value of a row as text, with every digit. */
export function formatValue(value: unknown): string {
  if (value instanceof Date) return value.toISOString();
  if (value instanceof Uint8Array) return toBase64(value);
  if (typeof value !== 'object') return (value as string | number | bigint | boolean).toString();
  return stringify(value, (_, part) => (part instanceof Uint8Array ? toBase64(part) : part)) ?? '';
}
