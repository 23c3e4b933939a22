import { ScriptError } from 'ksqlkit';
import { messageOf } from '../../message.ts';

/** An error, at its place in the editor if it has one. Both count from 1. */
export interface Problem {
  readonly message: string;
  readonly line?: number;
  readonly column?: number;
}

/** The server gives a place only in its message, as `line 2:7: ` or `Line: 2, Col: 7: `. */
const PLACE = /line:? (\d+)(?::|, Col: )(\d+): /i;

export function problemOf(error: unknown): Problem {
  const inScript = error instanceof ScriptError;
  const full = messageOf(inScript ? error.cause : error);
  const place = PLACE.exec(full);
  if (!place) return { message: full, line: inScript ? error.line : undefined };

  const message = full.replace(PLACE, '');
  const [line, column] = [Number(place[1]), Number(place[2])];
  if (!inScript) return { message, line, column };
  // A script's statement is sent on its own, without what stood before it on its first line.
  return { message, line: error.line + line - 1, column: line > 1 ? column : undefined };
}
