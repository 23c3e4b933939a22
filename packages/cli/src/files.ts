// The one way that the commands read a file, so that each is decoded as scripts are.
import { ScriptError, UsageError } from '@ksqlkit/core';
import { messageOf, scriptText } from '@ksqlkit/core/internal';
import { readFileSync } from 'node:fs';

/** Reads UTF-8 or UTF-16, and refuses anything else. `source` is the flag or variable that named the file. */
export function readNamedFile(source: string, path: string): string {
  try {
    return scriptText(readFileSync(path));
  } catch (cause) {
    if (cause instanceof ScriptError)
      throw new UsageError(`${path}, line ${cause.line}: ${messageOf(cause.cause)}`);
    // The system's message repeats the path, which may be a key that was pasted in its place.
    const reason = (cause as NodeJS.ErrnoException).code ?? messageOf(cause);
    throw new UsageError(`The file that ${source} names cannot be read (${reason}).`);
  }
}
