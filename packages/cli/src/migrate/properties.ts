// Reads the format of Java's .properties files.
import { isUtf8 } from 'node:buffer';
import { decode, readBytes } from '../files.ts';

const ESCAPES: Partial<Record<string, string>> = { t: '\t', n: '\n', r: '\r', f: '\f' };

/** Values are trimmed, as ksql-migrations does, and a property with an empty value is left out. */
export function readProperties(path: string): Map<string, string> {
  const bytes = readBytes(`the project's ${path}`, path);
  // Latin-1 is the format's own encoding.
  const text = isUtf8(bytes) || bytes.includes(0) ? decode(path, bytes) : bytes.toString('latin1');
  const properties = new Map<string, string>();
  let entry = '';
  for (const line of `${text}\n`.split(/\r\n?|\n/)) {
    if (!entry && /^\s*[#!]/.test(line)) continue;
    entry += line.trimStart();
    // A backslash at the end of a line continues it, unless that backslash is escaped.
    if (/(?<!\\)(\\\\)*\\$/.test(entry)) {
      entry = entry.slice(0, -1);
      continue;
    }
    const [, key = '', value = ''] = /^((?:\\.|[^\s:=\\])*)\s*[:=]?(.*)$/s.exec(entry) ?? [];
    properties.set(unescape(key), unescape(value).trim());
    entry = '';
  }
  return new Map([...properties].filter(([, value]) => value !== ''));
}

function unescape(text: string): string {
  return text.replace(/\\(?:u([\da-fA-F]{4})|(.))/gs, (_, hex: string | undefined, char: string) =>
    hex ? String.fromCharCode(parseInt(hex, 16)) : (ESCAPES[char] ?? char),
  );
}
