// Writes to the terminal. A server's text may hold control characters, which a terminal would obey, so they are escaped.

/** Control characters, lone surrogates, line separators and bidirectional marks. */
const UNSAFE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

const SHORT: Partial<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** One line, with each unsafe character escaped as in JSON. A JSON text keeps its meaning. */
export function printable(text: string): string {
  return text.replace(
    UNSAFE,
    (char) => SHORT[char] ?? `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** Writes a message, which may have several lines, to standard error. */
export function printError(message: string): void {
  console.error(message.replaceAll('\t', '  ').split(/\r?\n/).map(printable).join('\n'));
}

export function warn(message: string): void {
  printError(`warning: ${message}`);
}

/** Writes one line of progress to standard output. A reader that has gone does not stop the command. */
export function printLine(line: string): void {
  console.log(printable(line));
}

/**
 * Writes to standard output, with backpressure. Returns false if the pipe is closed, as by `head`.
 * Throws on any other failure, such as a full disk.
 */
export function print(text: string): Promise<boolean> {
  return new Promise((resolve, reject) => {
    process.stdout.write(text, (error?: NodeJS.ErrnoException | null) => {
      if (!error || /^(EPIPE|ECONNRESET|ERR_STREAM_DESTROYED)$/.test(error.code ?? '')) resolve(!error);
      else reject(error);
    });
  });
}
