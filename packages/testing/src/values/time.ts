import { ApiError } from '../errors.ts';

export const DAY_MS = 86_400_000;
const GREGORIAN_START = Date.UTC(1582, 9, 15);

const pad = (value: number, width = 2) => String(value).padStart(width, '0');
export const timeOfDay = (ms: number): number => ((ms % DAY_MS) + DAY_MS) % DAY_MS;

function invalid(what: string, text: string): never {
  throw new ApiError(`'${text}' is not a ${what}.`);
}

/** Days since 1970. The month and day may be left out. */
export function parseDate(text: string): number {
  const [, year, month = '01', day = '01'] =
    /^(\d{4}|\+\d{5,}|-\d{4,})(?:-(\d\d)(?:-(\d\d))?)?$/.exec(text) ?? [];
  const date = new Date(0);
  date.setUTCFullYear(Number(year), Number(month) - 1, Number(day));
  return date.getUTCMonth() === Number(month) - 1 ? date.getTime() / DAY_MS : invalid('date', text);
}

/** Milliseconds since midnight. */
export function parseTime(text: string): number {
  const [, hours, minutes, seconds = '0', fraction = ''] =
    /^([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d{0,9}))?)?$/.exec(text) ?? invalid('time', text);
  const millis = Number(fraction.padEnd(3, '0').slice(0, 3));
  return ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000 + millis;
}

/** Milliseconds since 1970. The text may stop after any field, and the zone defaults to UTC. */
export function parseTimestamp(text: string): number {
  const [, date = '', time = '', sign, hours = '0', minutes = '0'] =
    /^(?!0000|-)([^T]+)(?:T([\d:.]{0,12})(?:Z|([+-])(\d\d):?(\d\d)?)?)?$/.exec(text) ??
    invalid('timestamp', text);
  const offset = (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
  const whole = time + '00:00:00.000'.slice(time.length);
  return (
    parseDate(withinMonth(date)) * DAY_MS + (whole === '24:00:00.000' ? DAY_MS : parseTime(whole)) - offset
  );
}

/** In a timestamp, though not in a date, Java reads 30 February as the month's last day. */
function withinMonth(date: string): string {
  return date.replace(/^(\d{4})-(\d\d)-(29|30|31)$/, (_, year: string, month: string, day: string) => {
    const last = new Date(Date.UTC(2000 + (Number(year) % 400), Number(month), 0)).getUTCDate();
    return `${year}-${month}-${Math.min(Number(day), last)}`;
  });
}

export function formatDate(days: number): string {
  const date = new Date(days * DAY_MS);
  const year = date.getUTCFullYear();
  const sign = year < 0 ? '-' : year > 9999 ? '+' : '';
  return `${sign}${pad(Math.abs(year), 4)}-${pad(date.getUTCMonth() + 1)}-${pad(date.getUTCDate())}`;
}

const clock = (ms: number) => new Date(timeOfDay(ms)).toISOString().slice(11, 23);

/** Leaves out the milliseconds, and the seconds too if they are zero. */
export function formatTime(ms: number): string {
  return clock(ms).slice(0, 8).replace(/:00$/, '');
}

export function formatTimestamp(ms: number): string {
  return `${formatDate(Math.floor(ms / DAY_MS))}T${clock(ms)}`;
}

/** Formats a timestamp for a result row, where ksqlDB uses the Julian calendar before October 1582 and no sign on the year. */
export function formatRowTimestamp(ms: number): string {
  if (ms >= GREGORIAN_START) return formatTimestamp(ms).replace('+', '');
  // Counting from a 1 March puts each leap day at the end of its year.
  const days = Math.floor(ms / DAY_MS) + 719_470;
  const years = Math.floor((4 * days + 3) / 1461);
  const dayOfYear = days - Math.floor((1461 * years) / 4);
  const months = Math.floor((5 * dayOfYear + 2) / 153);
  const day = dayOfYear - Math.floor((153 * months + 2) / 5) + 1;
  const year = years + (months >= 10 ? 1 : 0);
  return `${pad(year > 0 ? year : 1 - year, 4)}-${pad(((months + 2) % 12) + 1)}-${pad(day)}T${clock(ms)}`;
}
