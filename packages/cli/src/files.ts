// The commands read every file through here, so that all are decoded in the same way.
import { ScriptError, UsageError } from '@ksqlkit/core';
import { messageOf, scriptText } from '@ksqlkit/core/internal';
import { readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';

export const STANDARD_INPUT = 'stdin';

/** Reads UTF-8 or UTF-16, and refuses anything else. `source` is the flag or variable that named the file. */
export function readNamedFile(source: string, path: string): string {
  return decode(path, readBytes(source, path));
}

export function readBytes(source: string, path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (cause) {
    // The system's message repeats the path, which may be a private key that was pasted in its place.
    const reason = (cause as NodeJS.ErrnoException).code ?? messageOf(cause);
    throw new UsageError(`The file that ${source} names cannot be read (${reason}).`);
  }
}

export function readStandardInput(): Promise<Buffer> {
  return buffer(process.stdin);
}

/** `path` is only for the error message. */
export function decode(path: string, bytes: Buffer): string {
  try {
    return scriptText(bytes);
  } catch (cause) {
    if (!(cause instanceof ScriptError)) throw cause;
    throw new UsageError(`${path}, line ${cause.line}: ${messageOf(cause.cause)}`);
  }
}
