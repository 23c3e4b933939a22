import { isRecord, show } from './checks.ts';
import { UsageError } from './errors.ts';
import { shortPropertyName } from './properties.ts';

/** Options whose names are common in a program's own objects. Only these values show that ours was meant. */
const COMMON_WORDS: Partial<Record<string, RegExp>> = {
  names: /^(exact|camelCase)$/,
  timestamp: /^(date|string|number)$/,
};

/**
 * Throws a UsageError for a key of `options` that is not in `known`. A nested option is listed as
 * `retry.maxRetries`, after its parent.
 *
 * With `strictName`, which names the object in the message, every unknown key is refused. Without it, only a
 * misspelt or misplaced form of a known option is, because programs pass objects that hold their own data too.
 */
export function checkOptionNames(options: unknown, known: readonly string[], strictName?: string): void {
  if (isRecord(options)) checkLevel(options, known, '', strictName);
  else if (strictName) throw new UsageError(`${strictName} must be an object, not ${show(options)}.`);
}

function checkLevel(
  options: Record<string, unknown>,
  known: readonly string[],
  path: string,
  strictName?: string,
): void {
  for (const [name, value] of Object.entries(options)) {
    if (known.includes(name) && !name.includes('.')) {
      const prefix = `${name}.`;
      if (!isRecord(value)) continue;
      const nested = known.filter((each) => each.startsWith(prefix)).map((each) => each.slice(prefix.length));
      if (nested.length > 0) checkLevel(value, nested, prefix);
    } else if (strictName) {
      throw new UsageError(`There is no ${name} in ${strictName}. There are: ${known.join(', ')}.`);
    } else if (value !== undefined) {
      const intended = intendedOption(name, options, known);
      if (intended)
        throw new UsageError(`There is no option ${path}${name}. Did you mean ${path}${intended}?`);
    }
  }
}

/** What an unknown key was meant to be. Undefined if that option is set too, since the program then works. */
function intendedOption(
  name: string,
  options: Record<string, unknown>,
  known: readonly string[],
): string | undefined {
  const inside = (parent: string) => `${parent}: {${JSON.stringify(name)}: …}`;
  const word = normalize(name);
  const similar = known.find((each) => !each.includes('.') && isSimilar(word, normalize(each)));
  if (similar) return options[similar] === undefined ? similar : undefined;

  if (/^[a-z]+(\.[a-z0-9]+)+$/.test(name) && known.includes('properties'))
    return Object.keys(Object(options.properties) as object)
      .map(shortPropertyName)
      .includes(shortPropertyName(name))
      ? undefined
      : inside('properties');

  const [parent] =
    known.map((each) => each.split('.')).find(([, child]) => child && normalize(child) === word) ?? [];
  if (!parent || options[parent] !== undefined) return undefined;
  if (COMMON_WORDS[name]?.test(String(options[name])) === false) return undefined;
  // A program may send its credentials or certificates itself.
  if (/^(auth|tls)$/.test(parent) && (options.fetch ?? options.headers)) return undefined;
  return inside(parent);
}

/** Removes case, separators, a unit of time, and the plural of a long word. */
function normalize(name: string): string {
  return name.toLowerCase().replace(/[_-]|(millis|ms|(?<=.{5})s)$/g, '');
}

/** True if the names are equal, or are long and differ by one letter or by two swapped letters. */
function isSimilar(a: string, b: string): boolean {
  if (a === b || b.length < 6) return a === b;
  let at = 0;
  while (a[at] === b[at]) at++;
  const equalAfter = (x: number, y: number) => a.slice(at + x) === b.slice(at + y);
  const swapped = a[at] === b[at + 1] && a[at + 1] === b[at];
  return equalAfter(1, 0) || equalAfter(0, 1) || equalAfter(1, 1) || (swapped && equalAfter(2, 2));
}
