const whole = new Intl.NumberFormat('en', { maximumFractionDigits: 0 });
const cents = new Intl.NumberFormat('en', { minimumFractionDigits: 2 });
const clock = new Intl.DateTimeFormat('en-GB', { timeStyle: 'medium' });

export const formatCount = (count: number | bigint) => whole.format(count).replace('-', '−');

/** Takes a DECIMAL as text, which `Intl` formats without rounding it to a number. */
export const formatAmount = (amount: string | null) =>
  amount === null ? '' : cents.format(amount as `${number}`).replace('-', '−');

export const formatTime = (time: Date | number) => clock.format(time);

export const plural = (count: number, noun: string) =>
  `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;

const toBase64 = (bytes: Uint8Array) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));

/** Any value of a row as one line of text, with every digit. */
export function formatValue(value: unknown): string {
  if (value instanceof Date) return value.toISOString();
  if (value instanceof Uint8Array) return toBase64(value);
  if (Array.isArray(value)) return `[${value.map(formatPart).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return String(value).replace(/\r\n?|\n/g, '↵');
  const entries = Object.entries(value).map(([name, part]) => `${formatPart(name)}: ${formatPart(part)}`);
  return `{${entries.join(', ')}}`;
}

const formatPart = (part: unknown) => (typeof part === 'string' ? JSON.stringify(part) : formatValue(part));
