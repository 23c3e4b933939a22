// The protocol between a client and a gateway, which docs/tunnel.md describes.
export * from './headers.ts';
export { Channel, type Link } from './tunnel/channel.ts';
export * from './tunnel/frames.ts';
export { PROBE_PATH } from './offline.ts';
export { TUNNEL_HEADER, TUNNEL_PATH, TUNNEL_VERSION } from './tunnel/transport.ts';
