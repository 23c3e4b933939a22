/** Patterns for the common parts of a Java date format. Queries skip a row before 1970, so such years do not match. */
const PARTS: Partial<Record<string, string>> = {
  // West of Greenwich, the last hours of 1969 are in 1970 by UTC.
  yyyy: '1969(?=-12-31.*\\d-\\d\\d)|19[7-9]\\d|[2-9]\\d{3}|\\+\\d+',
  MM: '0[1-9]|1[0-2]',
  dd: '0[1-9]|[12]\\d|3[01]',
  HH: '[01]\\d|2[0-4]',
  mm: '[0-5]\\d',
  ss: '[0-5]\\d',
  X: 'Z|[+-]\\d\\d(\\d\\d)?',
  XX: 'Z|[+-]\\d{4}',
  XXX: 'Z|[+-]\\d\\d:\\d\\d',
  Z: '[+-]\\d{4}',
};

/**
 * A regular expression for the text of a `TIMESTAMP_FORMAT`, as it appears inside a JSON string. An unknown
 * part matches anything, so a value is refused only when the server is sure to fail on it.
 */
export function timePattern(format: string | undefined): string {
  if (!format) return '.*';
  // An optional section that is never closed runs to the end.
  let open = 0;
  const pattern = format.replace(/'(?:''|[^'])*'|([a-z])\1*|[^]/gi, (part, letter) => {
    if (letter) return `(${PARTS[part] ?? (letter === 'S' ? `\\d{${part.length}}` : '.{0,40}')})`;
    if (part === '[' || part === ']') {
      open += part === '[' ? 1 : -1;
      return part === '[' ? '(' : ')?';
    }
    // Quotes make text literal, and two of them stand for one.
    const text = part.replace(/''?/g, (quotes) => quotes.slice(1));
    return JSON.stringify(text).slice(1, -1).replace(/\W/g, '\\$&');
  });
  return pattern + ')?'.repeat(Math.max(open, 0));
}
