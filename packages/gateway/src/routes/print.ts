// ksqlDB's PRINT drops records on /query-stream. So the gateway runs it on /query, and converts the output.
import { lineBlocks, printLineReader, type ReadChunk } from '@ksqlkit/core/internal';

/** Far longer than Kafka's largest record is when printed. */
const MAX_LINE_BYTES = 64 * 2 ** 20;

/**
 * Removes the lines that only /query sends between records: ksqlDB's guesses at the formats, and blank lines
 * while the topic is quiet. The same lines inside a record are data, and stay.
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
