// Scans JSON text without parsing it, to bound what parsing would cost and to read numbers exactly.

/** The position after the string that starts at `start`, or -1 if it never ends. */
function stringEnd(text: string, start: number): number {
  for (let at = start + 1; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === 0x22) return at + 1;
    if (code === 0x5c) at++;
  }
  return -1;
}

/** True if the text has more than about `maxValues` values. */
export function hasMoreParts(text: string, maxValues: number): boolean {
  if (text.length <= maxValues) return false;
  for (let at = 0, count = 0; at >= 0 && at < text.length;) {
    const char = text.charAt(at);
    if (',[{'.includes(char) && ++count > maxValues) return true;
    at = char === '"' ? stringEnd(text, at) : at + 1;
  }
  return false;
}

const PLAIN = /[\w.+\- \t\r]*/y;

/**
 * Calls `visit` with the JSON text of each member's name and value. Returns false if the text is not one
 * object, or contains something outside JSON that ksqlDB's parser might accept, such as a comment.
 */
export function eachMember(text: string, visit: (name: string, value: string) => void): boolean {
  const object = text.trim();
  if (!object.startsWith('{')) return false;
  let start = 1;
  let colon = 0;
  for (let at = 1, depth = 1; at >= 0 && at < object.length;) {
    const char = object.charAt(at);
    if (char === '"') {
      at = stringEnd(object, at);
    } else if (!'{[]},:'.includes(char)) {
      PLAIN.lastIndex = at;
      PLAIN.test(object);
      at = PLAIN.lastIndex > at ? PLAIN.lastIndex : -1;
    } else {
      if (depth === 1 && char === ':') colon = at;
      if (depth === 1 && (char === ',' || char === '}')) {
        if (colon > start) visit(object.slice(start, colon).trim(), object.slice(colon + 1, at).trim());
        start = at + 1;
      }
      if ('{['.includes(char)) depth++;
      else if (']}'.includes(char) && --depth === 0) return char === '}' && at === object.length - 1;
      at++;
    }
  }
  return false;
}
