import * as v from 'valibot';
import type { Catalog } from '../engine/catalog.ts';
import { ApiError } from '../errors.ts';
import { stringify } from '../values/write-json.ts';

/** One request, as a route receives it. */
export interface Exchange {
  readonly catalog: Catalog;
  readonly headers: Headers;
  readonly body: ReadableStream<Uint8Array> | null;
  /** Undefined for `server.fetch`, which every route accepts. */
  readonly httpVersion: string | undefined;
  /** Aborts when the exchange is over, for whatever reason. */
  readonly signal: AbortSignal;
}

/** A route's response. Each string of a streamed body is one chunk. */
export interface Reply {
  readonly status?: number;
  readonly headers?: Record<string, string>;
  readonly body?: string | AsyncIterator<string, void>;
}

export function json(value: unknown, status = 200): Reply {
  return { status, headers: { 'content-type': 'application/json' }, body: stringify(value) };
}

export const NOT_FOUND: Reply = { status: 404, body: 'Not Found' };

/** The first media type in the Accept header that is among `offers`. */
export function negotiate<T extends string>(headers: Headers, offers: readonly T[]): T | undefined {
  for (const entry of (headers.get('accept') ?? '*/*').split(',')) {
    const wanted = entry.replace(/;.*/, '').trim();
    const offer = offers.find((type) => type === wanted || wanted === '*/*' || wanted === 'application/*');
    if (offer) return offer;
  }
  return undefined;
}

/** A request's text as it arrives. It ends early, and cancels the upload, once the exchange is over. */
export async function* readText({ body, signal }: Exchange): AsyncGenerator<string, void> {
  if (!body) return;
  const reader = body.getReader();
  const cancel = () => void reader.cancel().catch(() => undefined);
  if (signal.aborted) cancel();
  signal.addEventListener('abort', cancel);
  const decoder = new TextDecoder();
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    yield decoder.decode(next.value, { stream: true });
  }
  signal.throwIfAborted();
}

export async function readJson<T>(exchange: Exchange, schema: v.GenericSchema<unknown, T>): Promise<T> {
  let text = '';
  for await (const chunk of readText(exchange)) text += chunk;
  return parseJson(text, schema);
}

export function parseJson<T>(text: string, schema: v.GenericSchema<unknown, T>): T {
  const result = v.safeParse(v.pipe(v.string(), v.parseJson(), schema), text);
  if (result.success) return result.output;
  throw new ApiError(`Invalid JSON in request: ${result.issues[0].message}`, 40000);
}

const entries = v.pipe(
  v.nullish(v.record(v.string(), v.unknown()), {}),
  v.transform((record) => Object.entries(record)),
);

export const propertiesSchema = v.pipe(
  entries,
  v.transform((all) => new Map(all)),
);

export const variablesSchema = v.pipe(
  entries,
  v.transform((all) => new Map(all.map(([name, value]) => [name, String(value)]))),
);
