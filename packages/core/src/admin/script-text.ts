// Decodes a .sql file and splits it into statements.
import { show, tagOf } from '../base/checks.ts';
import { UsageError } from '../base/errors.ts';
import { keyword } from '../sql/lexer.ts';
import { lineAt, splitStatements } from '../sql/statements.ts';
import { ScriptError } from './script-error.ts';

export type Script = string | Uint8Array | ArrayBuffer;

export interface ScriptStatement {
  /** Where it starts, from 1. */
  readonly line: number;
  /** With its `;`. */
  readonly sql: string;
  readonly verb: string;
}

function refuse(text: string, offset: number, problem: string): never {
  throw new ScriptError(new UsageError(problem), lineAt(text, offset), []);
}

const NOT_TEXT = 'This is not UTF-8 or UTF-16 text. Save the file as UTF-8.';

export function scriptText(script: Script): string {
  const text = (typeof script === 'string' ? script : decode(script)).replace(/^\uFEFF+/, '');
  // UTF-32, or UTF-16 that the caller read as UTF-8.
  if (text.includes('\0')) refuse(text, text.indexOf('\0'), `Found a NUL character. ${NOT_TEXT}`);
  return text;
}

function decode(script: Uint8Array | ArrayBuffer): string {
  if (!/^(Uint8Array|ArrayBuffer)$/.test(tagOf(script)))
    throw new UsageError(`Expected a script as text or bytes, not ${show(script)}.`);
  const bytes = new Uint8Array(script);
  // SQL starts with ASCII, so UTF-16 with no byte-order mark shows a zero in its first two bytes.
  const [a, b] = bytes;
  const encoding = b === 0xfe || b === 0 ? 'utf-16le' : b === 0xff || a === 0 ? 'utf-16be' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const text = new TextDecoder(encoding).decode(bytes);
    return refuse(text, text.indexOf('\uFFFD'), NOT_TEXT);
  }
}

/** Splits a script. It throws for statements that are certain to fail, so that the script does not stop half way. */
export function scriptStatements(text: string): ScriptStatement[] {
  // ksqlDB treats the line after a bare `--` as a comment too, so dashes at the end of a line are replaced
  // with spaces. That changes no offset, so tokens are found in the copy and their text is taken from the
  // original.
  const blanked = text.replace(/(?<!-)--+(?![^\r\n])/g, (dashes) => ' '.repeat(dashes.length));
  let line = 1;
  let counted = 0;
  return splitStatements(blanked).map(({ tokens }) => {
    const first = tokens[0]?.start ?? 0;
    let sql = '';
    let at = first;
    for (const { kind, start, end } of tokens) {
      if (kind === 'unterminated') refuse(text, start, 'A quote or comment is never closed.');
      sql += blanked.slice(at, start) + text.slice(start, end);
      at = end;
    }
    const verb = keyword(tokens[0]);
    if (verb === 'SELECT' || verb === 'PRINT') refuse(text, first, `A script cannot run ${verb}.`);
    line += lineAt(text.slice(counted, first), Infinity) - 1;
    counted = first;
    return { line, sql: `${sql};`, verb };
  });
}
