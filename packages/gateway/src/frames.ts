// Encodes the frames of all tunnels. A shared query sends the same bytes down many sockets in a row, and those are framed once.
import { DATA, frameEncoder, type Frame } from '@ksqlkit/core/internal';

let encode: ReturnType<typeof frameEncoder> | undefined;
let lastBytes: Uint8Array | undefined;
/** The frames that hold `lastBytes`, by the id of the exchange. Most viewers have one of a few small ids. */
const framed = new Map<number, Uint8Array<ArrayBuffer>>();
const MAX_IDS = 64;

export function encodeFrame(frame: Frame): Uint8Array<ArrayBuffer> {
  encode ??= frameEncoder();
  if (frame[0] !== DATA) return encode(frame);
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
