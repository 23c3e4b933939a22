// The ksqlDB that the demo runs on: the one that KSQLDB_URL names, or else an in-memory one.
import { createTestServer } from 'ksqlkit/testing';
import type { ClientOptions } from 'ksqlkit';
import { randomBytes } from 'node:crypto';

export interface Upstream {
  /** The nodes of one cluster. */
  readonly urls: readonly string[];
  /** The options that both the client and the gateway need to reach it. */
  readonly access: Pick<ClientOptions, 'auth' | 'fetch'>;
  readonly isReal: boolean;
  readonly prefix: string;
  /** Trades a second. The first is the one to start with. */
  readonly rates: readonly [number, ...number[]];
}

export function chooseUpstream(env: NodeJS.ProcessEnv): Upstream {
  const {
    KSQLDB_URL: url,
    KSQLDB_TOKEN: token,
    KSQLDB_USERNAME: username,
    KSQLDB_PASSWORD: password = '',
  } = env;
  if (!url) {
    const access = { fetch: createTestServer().fetch };
    return { urls: ['http://ksqldb.test'], access, isReal: false, prefix: '', rates: [10, 1000, 10_000] };
  }
  const auth = token ? { token } : username ? { username, password } : undefined;
  // Each run has its own prefix, so that several can share a server and each removes only what it created.
  const prefix = `DEMO_${randomBytes(3).toString('hex').toUpperCase()}_`;
  const urls = url
    .split(',')
    .map((each) => each.trim())
    .filter(Boolean);
  return { urls, access: { auth }, isReal: true, prefix, rates: [10] };
}
