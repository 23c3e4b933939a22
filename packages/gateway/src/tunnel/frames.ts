// Encodes the frames of all tunnels. A shared query sends the same bytes to many sockets in a row, so the
// frames for the latest bytes are cached.
import { wire } from '@ksqlkit/core/internal';

let encode: ReturnType<typeof wire.frameEncoder> | undefined;
let lastBytes: Uint8Array | undefined;
/**
 * The encoded frames for `lastBytes`, by exchange id. Ids start at 1 on each socket, so most viewers have one
 * of a few.
 */
const framed = new Map<number, Uint8Array<ArrayBuffer>>();
const MAX_IDS = 64;

export function encodeFrame(frame: wire.Frame): Uint8Array<ArrayBuffer> {
  encode ??= wire.frameEncoder();
  if (frame[0] !== wire.DATA) return encode(frame);
  const [, id, bytes] = frame;
  if (bytes !== lastBytes) framed.clear();
  lastBytes = bytes;
  let message = framed.get(id);
  if (!message) {
    message = encode(frame);
    if (framed.size < MAX_IDS) framed.set(id, message);
  }
  return message;
}
