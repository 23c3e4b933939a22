// Bodies that are not rows or acks. Those come in many small chunks, where `TextDecoderStream` costs four times as much.
import type { Scope } from '../base/scope.ts';
import { chunksOf, lineTooLong, type ReadChunk } from './body.ts';
import type { Reply } from './transport.ts';

/** The text of a body, in pieces as it comes. */
export async function* textOf(read: ReadChunk): AsyncGenerator<string, void> {
  // An error in the stream would throw away the text that is waiting in it, so it is thrown at the end.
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

/** A whole body as text. A longer one than `maxBytes` is an error, or with `truncate` is cut there. */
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
