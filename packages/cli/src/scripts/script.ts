// Reads a .sql file, and works out the variables and properties that each of its statements will run with.
import { ScriptError } from '@ksqlkit/core';
import {
  lineAt,
  messageOf,
  scriptStatements,
  splitStatements,
  tokenize,
  tokenValue,
  type ScriptStatement,
  type Token,
} from '@ksqlkit/core/internal';
import { isUtf8 } from 'node:buffer';
import type { Settings } from '../connect.ts';
import { decode, readBytes, readStandardInput, STANDARD_INPUT } from '../files.ts';

export interface Statement extends ScriptStatement {
  /** Its position in the script, from 0. */
  readonly index: number;
  /** With variables expanded, and without the `;`. These are for inspection: the server is sent `sql`. */
  readonly tokens: readonly Token[];
  readonly properties: Settings['properties'];
}

export interface Script {
  readonly path: string;
  readonly text: string;
  readonly statements: readonly Statement[];
}

/** The path `-` is standard input. */
export async function readScript(path: string, settings: Settings): Promise<Script> {
  if (path === '-') return parseScript(STANDARD_INPUT, await readStandardInput(), settings);
  return parseScript(path, readBytes(`the argument ${path}`, path), settings);
}

/** Throws if the script is sure to fail, as with a quote that is never closed. */
export function parseScript(path: string, bytes: Buffer, settings: Settings): Script {
  const text = decodeSql(path, bytes);
  let { variables, properties } = settings;
  const statements = split(path, text).map((statement, index) => {
    refuseStrayCharacters(path, statement);
    const tokens = splitStatements(expandVariables(statement.sql, variables))[0]?.tokens ?? [];
    const [, name, , value] = tokens;
    if (name && /^(UN)?DEFINE$/.test(statement.verb)) variables = assign(variables, name.text, value);
    if (name && /^(UN)?SET$/.test(statement.verb)) properties = assign(properties, tokenValue(name), value);
    return { ...statement, index, tokens, properties };
  });
  return { path, text, statements };
}

/** True for SET, UNSET, DEFINE and UNDEFINE, which change nothing on the server. */
export function isSetting({ verb }: ScriptStatement): boolean {
  return /^(UN)?(SET|DEFINE)$/.test(verb);
}

/** Replaces `${name}` and `${name:-default}` as the server does. Names ignore case. */
export function expandVariables(sql: string, variables: Settings['variables']): string {
  const values = new Map(Object.entries(variables).map(([name, value]) => [name.toUpperCase(), value]));
  if (values.size === 0) return sql;
  return sql.replace(/\$\$\{|\$\{([^}]*?)(?::-([^}]*))?\}/g, (found, name?: string, fallback?: string) => {
    if (name === undefined) return '${';
    const value = values.get(name.toUpperCase());
    if (value === undefined) return fallback ?? found;
    return /^'.*'$/s.test(value) ? value : value.replaceAll("'", "''");
  });
}

/** Also takes a file in a legacy code page, if only its comments have characters outside ASCII. */
export function decodeSql(path: string, bytes: Buffer): string {
  if (!isUtf8(bytes) && !bytes.includes(0)) {
    const text = new TextDecoder().decode(bytes);
    const code = [...tokenize(text.replace(/--$/gm, '  '))].filter(({ kind }) => kind !== 'comment');
    if (!code.some((token) => token.text.includes('\uFFFD'))) return text;
  }
  return decode(path, bytes);
}

function split(path: string, text: string): ScriptStatement[] {
  try {
    return scriptStatements(text);
  } catch (cause) {
    if (!(cause instanceof ScriptError)) throw cause;
    throw new Error(`${path}, line ${cause.line}: ${messageOf(cause.cause)} Nothing was run.`, { cause });
  }
}

/** Text pasted from a web page can hold no-break spaces or curly quotes, which look right in ksqlDB's own error. */
function refuseStrayCharacters(path: string, { sql, line }: ScriptStatement): void {
  const stray = [...tokenize(sql)].find(({ kind, text }) => kind === 'symbol' && /[^!-~]/.test(text));
  if (!stray) return;
  const code = sql.codePointAt(stray.start)?.toString(16).toUpperCase().padStart(4, '0') ?? '';
  const name = /\s/.test(stray.text) ? 'a special space' : 'a character';
  throw new Error(
    `${path}, line ${line + lineAt(sql, stray.start) - 1}: ksqlDB cannot read ${name} (U+${code}) ` +
      'outside quotes. Retype it. Nothing was run.',
  );
}

/** A copy of `values` with `name` set, or without it if there is no value. */
function assign(values: Readonly<Record<string, string>>, name: string, value: Token | undefined) {
  const others = Object.entries(values).filter(([other]) => other.toUpperCase() !== name.toUpperCase());
  return Object.fromEntries(value ? [...others, [name, tokenValue(value)] as const] : others);
}
