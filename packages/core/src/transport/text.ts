// Decodes ordinary bodies. Rows and acks use `lineBlocks`, because they arrive in many small chunks,
// for which `TextDecoderStream` costs four times as much as `TextDecoder`.
import type { Scope } from '../base/scope.ts';
import { chunksOf, lineTooLong, type ReadChunk } from './body.ts';
import type { Reply } from './transport.ts';

/** Yields the text of a body as it arrives. */
export async function* textOf(read: ReadChunk): AsyncGenerator<string, void> {
  // Erroring the stream would discard the text that is queued in it, so the error is thrown at the end.
  let failure: { error: unknown } | undefined;
  const bytes = new ReadableStream<Uint8Array<ArrayBuffer>>(
    {
      async pull(controller) {
        const chunk = await read().catch((error: unknown) => void (failure = { error }));
        if (chunk) controller.enqueue(chunk as Uint8Array<ArrayBuffer>);
        else controller.close();
      },
    },
    { highWaterMark: 0 },
  );
  const reader = bytes.pipeThrough(new TextDecoderStream()).getReader();
  for (let text; (text = (await reader.read()).value) !== undefined;) yield text;
  if (failure) throw failure.error;
}

/** Reads a whole body. One longer than `maxBytes` is an error, unless `truncate` is set. */
export async function readText(
  response: Reply,
  scope: Scope,
  maxBytes: number,
  truncate = false,
): Promise<string> {
  const read = chunksOf(response, scope);
  let size = 0;
  let whole = '';
  const bounded = async () => {
    const chunk = size > maxBytes ? undefined : await read();
    if ((size += chunk?.length ?? 0) > maxBytes && !truncate) throw lineTooLong(maxBytes);
    return chunk;
  };
  for await (const text of textOf(bounded)) whole += text;
  return whole;
}
