export type { NextRequests, TestServer, TestServerOptions } from './api.ts';
export { createTestServer } from './server.ts';
