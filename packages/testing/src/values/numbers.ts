import { ApiError } from '../errors.ts';
import type { DecimalType } from './types.ts';

const MAX_EXPONENT = 10_000;

export const power = (exponent: number): bigint => 10n ** BigInt(exponent);
const abs = (value: bigint) => (value < 0n ? -value : value);

/** Divides, rounding halves away from zero. */
function divideRounded(dividend: bigint, divisor: bigint): bigint {
  const quotient = (abs(dividend) * 2n + abs(divisor)) / (abs(divisor) * 2n);
  return dividend < 0n === divisor < 0n ? quotient : -quotient;
}

export function rescale(digits: bigint, from: number, to: number): bigint {
  return to >= from ? digits * power(to - from) : divideRounded(digits, power(from - to));
}

/** Reads a decimal number, with or without an exponent, rounded to a scale. */
export function parseDecimal(text: string, scale: number): bigint {
  const [, sign, whole = '', fraction = '', exponent = '0'] =
    /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text) ?? [];
  if (whole + fraction === '' || Math.abs(Number(exponent)) > MAX_EXPONENT) {
    throw new ApiError(`'${text}' is not a decimal number.`);
  }
  const digits = rescale(BigInt(whole + fraction), fraction.length - Number(exponent), scale);
  return sign === '-' ? -digits : digits;
}

export function fitsPrecision(digits: bigint, { precision }: DecimalType): boolean {
  return abs(digits) < power(precision);
}

export function formatDecimal(digits: bigint, scale: number): string {
  const text = String(abs(digits)).padStart(scale + 1, '0');
  return (digits < 0n ? '-' : '') + (scale ? `${text.slice(0, -scale)}.${text.slice(-scale)}` : text);
}

/** Spells a double as Java does: `3.0`, `1.0E7`, `1.0E-4`. */
export function formatDouble(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  const size = Math.abs(value);
  if (size >= 1e-3 && size < 1e7) return Number.isInteger(value) ? `${value}.0` : String(value);
  // Java always gives two digits, and picks the nearest two.
  const shortest = value.toExponential();
  return (shortest.includes('.') ? shortest : value.toExponential(1)).replace(/e\+?/, 'E');
}

export const fitsBits = (value: bigint, bits: 32 | 64): boolean => BigInt.asIntN(bits, value) === value;
