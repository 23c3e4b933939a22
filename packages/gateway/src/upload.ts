// Reads a caller's body, within the limits.
import { chunksOf, concat, startTimer, type ReadChunk } from '@ksqlkit/core/internal';
import * as v from 'valibot';
import type { Call } from './call.ts';
import type { Limits } from './limits.ts';
import { Refusal, tooLarge } from './refusal.ts';

const NEWLINE = 10;
const BODY_MS = 30_000;
/** What holding a chunk costs beyond its bytes, so that a body sent byte by byte is counted fairly. */
const CHUNK_OVERHEAD = 128;

export class Upload {
  readonly #call: Call;
  readonly #limits: Limits;
  readonly #read: ReadChunk;
  /** What came after the first line. */
  #rest: Uint8Array | undefined;
  #lineBytes = 0;

  constructor(call: Call, limits: Limits) {
    this.#call = call;
    this.#limits = limits;
    this.#read = chunksOf(call.request, call.scope);
  }

  /** The whole body. */
  async text(): Promise<string> {
    const { bodyBytes } = this.#limits;
    if (Number(this.#call.request.headers.get('content-length')) > bodyBytes)
      throw tooLarge('The request', bodyBytes);
    return this.#gather(false);
  }

  firstLine(): Promise<string> {
    return this.#gather(true);
  }

  /** The next chunk after the first line. The server would hold a line of any length, so this does not pass one. */
  async rows(): Promise<Uint8Array | undefined> {
    const chunk = this.#rest?.length ? this.#rest : await this.#read();
    this.#rest = undefined;
    if (!chunk) return undefined;
    const { bodyBytes } = this.#limits;
    // Each step goes to the last newline within reach, so most chunks take one.
    for (let start = -this.#lineBytes; ;) {
      const newline = chunk.lastIndexOf(NEWLINE, start + bodyBytes);
      if (newline >= Math.max(start, 0)) {
        start = newline + 1;
      } else {
        if ((this.#lineBytes = chunk.length - start) > bodyBytes) throw tooLarge('A row', bodyBytes);
        return chunk;
      }
    }
  }

  async #gather(oneLine: boolean): Promise<string> {
    const { scope, key } = this.#call;
    const { bodyBytes } = this.#limits;
    const cancel = startTimer(BODY_MS, () =>
      scope.end(new Refusal(408, `The request did not arrive within ${BODY_MS} ms.`)),
    );
    const chunks: Uint8Array[] = [];
    try {
      for (let size = 0, chunk; !this.#rest && (chunk = await this.#read());) {
        const newline = oneLine ? chunk.indexOf(NEWLINE) : -1;
        if (newline >= 0) [chunk, this.#rest] = [chunk.subarray(0, newline), chunk.subarray(newline + 1)];
        if ((size += chunk.length) > bodyBytes) throw tooLarge('The request', bodyBytes);
        this.#limits.takeBytes(key, scope, chunk.length + CHUNK_OVERHEAD);
        chunks.push(chunk);
      }
    } finally {
      cancel();
    }
    try {
      return new TextDecoder('utf-8', { fatal: true }).decode(concat(chunks));
    } catch {
      throw new Refusal(400, 'The request is not UTF-8 text.');
    }
  }
}

/** Gives only the fields that the schema names, so that nothing unchecked is sent on. */
export function parseBody<Schema extends v.GenericSchema>(
  schema: Schema,
  text: string,
): v.InferOutput<Schema> {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw new Refusal(400, 'The request is not JSON.');
  }
  const result = v.safeParse(schema, json, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  throw new Refusal(400, `The request is malformed at ${v.getDotPath(issue)?.slice(0, 80) ?? 'its top'}.`);
}
