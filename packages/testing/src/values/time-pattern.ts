// Formats a time with a pattern of Java's DateTimeFormatter, in English.
import { UnsupportedError } from '../errors.ts';

const MONTHS = 'January February March April May June July August September October November December';
const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday';

/** `local` has the zone's wall-clock time in its UTC fields. */
type Field = (local: Date, offsetMinutes: number) => string;

const pad = (value: number, width: number) => String(value).padStart(width, '0');

/** A field that one letter prints as it is, and two letters pad to two digits. */
const numeric = (letter: string, get: (local: Date) => number): [string, Field][] =>
  [1, 2].map((width) => [letter.repeat(width), (local) => pad(get(local), width)]);

/** A field that three letters abbreviate, and four letters print in full. */
const named = (letter: string, names: string, get: (local: Date) => number): [string, Field][] =>
  [3, 4].map((width) => [
    letter.repeat(width),
    (local) => (names.split(' ')[get(local)] ?? '').slice(0, width === 3 ? 3 : undefined),
  ]);

function offset(minutes: number, separator: string): string {
  const size = Math.abs(minutes);
  return (minutes < 0 ? '-' : '+') + pad(Math.floor(size / 60), 2) + separator + pad(size % 60, 2);
}

const FIELDS = new Map<string, Field>([
  ['yyyy', (local) => pad(local.getUTCFullYear(), 4)],
  ['yy', (local) => pad(local.getUTCFullYear() % 100, 2)],
  ...numeric('M', (local) => local.getUTCMonth() + 1),
  ...named('M', MONTHS, (local) => local.getUTCMonth()),
  ...numeric('d', (local) => local.getUTCDate()),
  ...named('E', WEEKDAYS, (local) => local.getUTCDay()),
  ...numeric('H', (local) => local.getUTCHours()),
  ...numeric('h', (local) => local.getUTCHours() % 12 || 12),
  ['a', (local) => (local.getUTCHours() < 12 ? 'AM' : 'PM')],
  ...numeric('m', (local) => local.getUTCMinutes()),
  ...numeric('s', (local) => local.getUTCSeconds()),
  ['SSS', (local) => pad(local.getUTCMilliseconds(), 3)],
  ['Z', (_, minutes) => offset(minutes, '')],
  ['X', (_, minutes) => (minutes === 0 ? 'Z' : offset(minutes, '').replace(/00$/, ''))],
  ['XXX', (_, minutes) => (minutes === 0 ? 'Z' : offset(minutes, ':'))],
]);

/** Returns a function that formats milliseconds since 1970. */
export function timeFormatter(pattern: string, zone: string): (ms: number) => string {
  const offsetAt = zoneOffsets(zone);
  // A pattern is made of quoted text, runs of one letter, and single other characters.
  const parts = [...pattern.matchAll(/'((?:[^']|'')*)'|([A-Za-z])\2*|[^]/g)].map(([part, quoted]): Field => {
    if (quoted !== undefined) return () => quoted.replaceAll("''", "'") || "'";
    const field = /[A-Za-z'[\]{}#]/.test(part) ? FIELDS.get(part) : () => part;
    if (!field) throw new UnsupportedError(`'${part}' in a time pattern`);
    return field;
  });
  return (ms) => {
    const minutes = offsetAt(ms);
    const local = new Date(ms + minutes * 60_000);
    const year = local.getUTCFullYear();
    if (!(year >= 1 && year <= 9999)) throw new UnsupportedError('Formatting a year before 1 or after 9999');
    return parts.map((field) => field(local, minutes)).join('');
  };
}

/** Returns a function that gives the zone's offset from UTC at a time, in minutes. */
function zoneOffsets(timeZone: string): (ms: number) => number {
  if (timeZone === 'UTC' || timeZone === 'GMT') return () => 0;
  const unsupported = new UnsupportedError(`The time zone '${timeZone}'`);
  // Intl also takes names such as PST, which Java does not.
  if (!/^[A-Z]\w*\/[A-Z]/.test(timeZone)) throw unsupported;
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  } catch {
    throw unsupported;
  }
  return (ms) => {
    if (Number.isNaN(new Date(ms).getTime())) return 0;
    const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(format.format(ms)) ?? [];
    return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
  };
}
