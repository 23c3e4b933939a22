// Options that are a misspelling or misplacement of a real one. Any other extra key is ignored.
import { isRecord } from '../base/checks.ts';
import { UsageError } from '../base/errors.ts';

const BACKOFF = 'maxRetries initialDelayMs maxDelayMs';

/** The options that hold options of their own. */
const GROUPS: Partial<Record<string, string>> = {
  auth: 'username password token',
  tls: 'ca cert',
  values: 'bigint decimal timestamp names',
  limits: 'lineBytes depth rowBytes',
  retry: BACKOFF,
  reconnect: BACKOFF,
};

export const CLIENT_OPTIONS =
  'url auth headers fetch properties variables values timeoutMs maxRows retry transport tls limits tracer traceSql';
/** One list for all calls, since programs pass one object to several. */
export const CALL_OPTIONS =
  'signal timeoutMs properties variables values schema maxRows idleTimeoutMs reconnect resume onStateChange share ' +
  'key version settleMs retainMs initialRows route fromBeginning interval limit exists partitions replicas subject id ' +
  'type config ifExists ifNotExists deleteTopics';

/** A slip beside the option that it resembles is let through: that program works as it is. */
export function checkOptionNames(options: unknown, names: string, path = ''): void {
  if (!isRecord(options)) return;
  const known = names.split(' ');
  for (const [name, value] of Object.entries(options)) {
    if (known.includes(name)) {
      if (GROUPS[name] && !path) checkOptionNames(value, GROUPS[name], `${name}.`);
      continue;
    }
    const group = known.find((each) =>
      GROUPS[each]?.split(' ').some((inner) => plain(inner) === plain(name)),
    );
    const real = known.find((each) => isNear(plain(name), plain(each)));
    const home = real ?? (/^[a-z]+(\.[a-z0-9]+)+$/.test(name) && !path ? 'properties' : group);
    if (value === undefined || !home) continue;
    if (home === 'properties' && !real ? name in Object(options[home]) : options[home] !== undefined)
      continue;
    const meant = real ? path + real : `${home}: {${JSON.stringify(name)}: …}`;
    throw new UsageError(`There is no option ${path}${name}. Did you mean ${meant}?`);
  }
}

/** Without case, separators, a unit, or the plural of a long word. */
function plain(name: string): string {
  return name.toLowerCase().replace(/[_-]|(millis|ms|(?<=.{5})s)$/g, '');
}

/** Equal, or for a long name, one letter or one swap apart. Short ones are too easily other words. */
function isNear(a: string, b: string): boolean {
  if (a === b || b.length < 6) return a === b;
  let at = 0;
  while (a[at] === b[at]) at++;
  const rests = (x: number, y: number) => a.slice(at + x) === b.slice(at + y);
  return (
    rests(1, 0) || rests(0, 1) || rests(1, 1) || (rests(2, 2) && a[at] === b[at + 1] && a[at + 1] === b[at])
  );
}
