// PRINT on /query-stream drops records, so a client that asks there is served from /query.
import { lineBlocks, type ReadChunk } from '@ksqlkit/core/internal';

/** Kafka's largest record, written out, is far shorter. */
const MAX_LINE_BYTES = 64 * 2 ** 20;
const RECORD_END = /, partition: \d+\n$/;

/** Leaves out the empty lines that /query sends while a topic is quiet. One inside a record is its data. */
export function withoutIdleLines(read: ReadChunk): ReadChunk {
  const blocks = lineBlocks(read, MAX_LINE_BYTES);
  let inRecord = false;
  const isKept = (line: string) => {
    if (line === '\n') return inRecord;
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
