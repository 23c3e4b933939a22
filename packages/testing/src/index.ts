export type { NextRequests, QueryStub, StubOptions, TestServer, TestServerOptions } from './api.ts';
export { createTestServer } from './server.ts';
