// What both ends of a connection to a gateway must agree on. docs/tunnel.md describes it.
export * from './headers.ts';
export { Channel, type Link } from './tunnel/channel.ts';
export * from './tunnel/frames.ts';
export { PROBE_PATH, TUNNEL_HEADER, TUNNEL_PATH, TUNNEL_VERSION } from './tunnel/transport.ts';
