/** A decimal number with no leading or trailing zeros: zero is two empty strings. */
interface Digits {
  readonly sign: '' | '-';
  readonly whole: string;
  readonly fraction: string;
}

/** Reads `19.90`, `-.5` or `1.5E-7`, exactly. */
export function parseDecimal(text: string): Digits | undefined {
  // The exponent is bounded, since each unit of it becomes a character.
  const match = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i.exec(text);
  if (!match) return undefined;
  const [, sign, before = '', after = '', exponent = 0] = match;
  const point = before.length + Number(exponent);
  const digits = '0'.repeat(Math.max(-point, 0)) + (before + after).padEnd(point, '0');
  const cut = Math.max(point, 0);
  let end = digits.length;
  while (end > cut && digits[end - 1] === '0') end--;
  const whole = digits.slice(0, cut).replace(/^0+/, '');
  const fraction = digits.slice(cut, end);
  return { sign: sign === '-' && (whole || fraction) ? '-' : '', whole, fraction };
}

/** Plain digits, padded to `scale` and never rounded. */
export function formatDecimal({ sign, whole, fraction }: Digits, scale: number): string {
  const padded = fraction.padEnd(scale, '0');
  return `${sign}${whole || '0'}${padded && '.'}${padded}`;
}
