// The messages of the WebSocket tunnel, which docs/tunnel.md describes. Both ends use this file.
import { decode, Encoder } from '@msgpack/msgpack';
import { isRecord } from '../../base/checks.ts';
import { ProtocolError } from '../../base/errors.ts';

export const REQUEST = 0;
export const RESPONSE = 1;
export const DATA = 2;
export const END = 3;
export const RESET = 4;
export const CREDIT = 5;
export const PING = 6;

/** How many bytes of a body may be sent before the receiver grants more with a CREDIT frame. */
export const WINDOW_BYTES = 256 * 1024;
export const MAX_DATA_BYTES = 64 * 1024;
export const MAX_FRAME_BYTES = MAX_DATA_BYTES + 1024;
/** How many heartbeats may be missed before a socket counts as dead. */
export const MISSED_HEARTBEATS = 3;

type HeaderMap = Record<string, string>;

export type BodyFrame =
  | [type: typeof DATA, id: number, bytes: Uint8Array]
  | [type: typeof END, id: number]
  | [type: typeof RESET, id: number]
  | [type: typeof CREDIT, id: number, bytes: number];

export type Frame =
  | [type: typeof REQUEST, id: number, method: string, path: string, headers: HeaderMap]
  | [type: typeof RESPONSE, id: number, status: number, headers: HeaderMap]
  | BodyFrame
  | [type: typeof PING, intervalMs: number];

const count = (value: unknown) => Number.isSafeInteger(value) && (value as number) > 0;
const text = (value: unknown) => typeof value === 'string';
const headers = (value: unknown) => isRecord(value) && Object.values(value).every(text);
const bytes = (value: unknown) => value instanceof Uint8Array && value.length > 0;

/** For each frame type, the checks of the fields that follow the type. */
const SHAPES = [
  [count, text, text, headers],
  [count, count, headers],
  [count, bytes],
  [count],
  [count],
  [count, count],
  [count],
];

/** Returns an encoder, which reuses its buffer between frames. */
export function frameEncoder(): (frame: Frame) => Uint8Array<ArrayBuffer> {
  const encoder = new Encoder();
  return (frame) => encoder.encode(frame);
}

/** Throws a ProtocolError for any message that is not exactly one frame. */
export function decodeFrame(message: unknown): Frame {
  let cause;
  try {
    if ((message as ArrayBuffer).byteLength <= MAX_FRAME_BYTES) {
      // The limits matter, because the decoder allocates for a declared length before it reads the items.
      const frame = decode(message as ArrayBuffer, { maxArrayLength: 5, maxMapLength: 100, maxExtLength: 0 });
      const [type, ...fields] = Array.isArray(frame) ? (frame as unknown[]) : [];
      const shape = typeof type === 'number' ? SHAPES[type] : undefined;
      if (shape?.length === fields.length && shape.every((fits, at) => fits(fields[at])))
        return frame as Frame;
    }
  } catch (error) {
    cause = error;
  }
  throw new ProtocolError('A tunnel frame is malformed or too large.', { cause });
}
