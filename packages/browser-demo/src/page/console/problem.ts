import { ScriptError } from 'ksqlkit';
import { messageOf } from '../../message.ts';

/** An error, with its position in the editor if it has one. Line and column count from 1. */
export interface Problem {
  readonly message: string;
  readonly line?: number;
  readonly column?: number;
}

/** The server gives a position only in its message, as `line 2:7: ` or `Line: 2, Col: 7: `. */
const PLACE = /line:? (\d+)(?::|, Col: )(\d+): /i;
/** For a column or a source that it does not know, it may give only the name. */
const UNKNOWN_NAME = /(\w+)'? (?:cannot be resolved|does not exist)/;

/** `text` is what was run. */
export function problemOf(error: unknown, text: string): Problem {
  const inScript = error instanceof ScriptError;
  const full = messageOf(inScript ? error.cause : error);
  const place = PLACE.exec(full);
  if (!place) return { message: full, ...(inScript ? { line: error.line } : findName(full, text)) };

  const message = full.replace(PLACE, '');
  const [line, column] = [Number(place[1]), Number(place[2])];
  if (!inScript) return { message, line, column };
  // A script's statement is sent on its own, without the text before it on its first line.
  return { message, line: error.line + line - 1, column: line > 1 ? column : undefined };
}

function findName(message: string, text: string): Omit<Problem, 'message'> {
  const name = UNKNOWN_NAME.exec(message)?.[1];
  if (!name) return {};
  for (const [index, line] of text.split('\n').entries()) {
    const at = line.replace(/--.*/, '').search(new RegExp(`\\b${name}\\b`, 'i'));
    if (at >= 0) return { line: index + 1, column: at + 1 };
  }
  return {};
}
