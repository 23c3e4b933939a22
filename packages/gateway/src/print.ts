// PRINT on /query-stream drops records, so a client that asks there is served from /query.
import { lineBlocks, type ReadChunk } from '@ksqlkit/core/internal';

/** Kafka's largest record, written out, is far shorter. */
const MAX_LINE_BYTES = 64 * 2 ** 20;
const BETWEEN_RECORDS = /^(\n|(Key|Value) format: )/;
const RECORD_END = /, partition: \d+\n$/;

/**
 * Leaves out what /query sends between records, and /query-stream does not: its guesses at the formats, and
 * empty lines while the topic is quiet. Inside a record, such a line is data.
 */
export function recordsOnly(read: ReadChunk): ReadChunk {
  const blocks = lineBlocks(read, MAX_LINE_BYTES);
  let inRecord = false;
  const isKept = (line: string) => {
    if (!inRecord && BETWEEN_RECORDS.test(line)) return false;
    inRecord = (inRecord || line.startsWith('rowtime: ')) && !RECORD_END.test(line);
    return true;
  };
  return async () => {
    for (;;) {
      const block = await blocks.next();
      if (block.done) return undefined;
      const kept = block.value.split(/(?<=\n)/).filter(isKept);
      if (kept.length > 0) return new TextEncoder().encode(kept.join(''));
    }
  };
}
