// Reads a text file line by line, a piece at a time.

const PIECE_BYTES = 64 * 1024;
/** Far above the largest row that Kafka takes by default. It stops a file with no line breaks from filling the memory. */
const MAX_LINE_BYTES = 8 * 1024 * 1024;
const LF = 10;
const CR = 13;

export interface Line {
  /** From 1, as an editor counts. */
  readonly number: number;
  readonly text: string;
  /** The offset in the file, in bytes, at which it ends. */
  readonly end: number;
}

export class LineError extends Error {
  readonly line: number;

  constructor(line: number, message: string) {
    super(message);
    this.line = line;
  }
}

/** Detects the encoding from the byte-order mark, or else from the zero byte that UTF-16 puts beside JSON's first character. */
function encodingOf([first, second, third, fourth]: Uint8Array): string {
  if ((first === 0 && second === 0) || (third === 0 && fourth === 0))
    throw new LineError(1, 'The file is UTF-32, or is not text. Save it as UTF-8.');
  if ((first === 0xff && second === 0xfe) || second === 0) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  return 'utf-8';
}

/** Lines are found in the bytes and decoded one by one, so that a bad byte is reported on the line that holds it. */
export async function* readLines(file: Blob): AsyncGenerator<Line> {
  const read = (start: number, length: number) => file.slice(start, start + length).arrayBuffer();
  const encoding = encodingOf(new Uint8Array(await read(0, 4)));
  const unit = encoding === 'utf-8' ? 1 : 2;
  const littleEndian = encoding === 'utf-16le';
  // It also drops a byte-order mark at the start of any line, as files that were joined together have.
  const decoder = new TextDecoder(encoding, { fatal: true });
  let number = 1;
  let afterCr = false;

  function line(bytes: Uint8Array, end: number): Line {
    try {
      return { text: decoder.decode(bytes), number: number++, end };
    } catch {
      throw new LineError(number, `It is not valid ${encoding.toUpperCase()}. Save the file as UTF-8.`);
    }
  }

  // Each piece starts where a line does. One that holds no whole line is read again at twice the length.
  for (let offset = 0, length = PIECE_BYTES; offset < file.size;) {
    const piece = await read(offset, length);
    const view = new DataView(piece);
    let start = 0;
    for (let at = 0; at + unit <= piece.byteLength; at += unit) {
      const code = unit === 1 ? view.getUint8(at) : view.getUint16(at, littleEndian);
      if (code !== LF && code !== CR) continue;
      const endsCrLf = afterCr && code === LF && at === start;
      if (!endsCrLf) yield line(new Uint8Array(piece, start, at - start), offset + at + unit);
      afterCr = code === CR;
      start = at + unit;
    }
    if (offset + length >= file.size) {
      if (start < piece.byteLength) yield line(new Uint8Array(piece, start), file.size);
      return;
    }
    if (start === 0 && length >= MAX_LINE_BYTES)
      throw new LineError(number, 'It is over 8 MiB long. Put each row on a line of its own.');
    offset += start;
    length = start === 0 ? length * 2 : PIECE_BYTES;
  }
}
