// PRINT on /query-stream drops records, so a client that asks there is served from /query.
import { lineBlocks, printLineReader, type ReadChunk } from '@ksqlkit/core/internal';

/** Kafka's largest record, written out, is far shorter. */
const MAX_LINE_BYTES = 64 * 2 ** 20;

/**
 * Leaves out what /query sends between records, and /query-stream does not: its guesses at the formats, and
 * empty lines while the topic is quiet. Inside a record, such a line is data.
 */
export function recordsOnly(read: ReadChunk): ReadChunk {
  const blocks = lineBlocks(read, MAX_LINE_BYTES);
  const kindOf = printLineReader();
  const isKept = (line: string) => kindOf(line.replace(/\n$/, '')) !== 'filler';
  return async () => {
    for (;;) {
      const block = await blocks.next();
      if (block.done) return undefined;
      const kept = block.value.split(/(?<=\n)/).filter(isKept);
      if (kept.length > 0) return new TextEncoder().encode(kept.join(''));
    }
  };
}
