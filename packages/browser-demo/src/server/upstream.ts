// The ksqlDB that the demo runs on: the one that KSQLDB_URL names, or else an in-memory one.
import { createTestServer } from 'ksqlkit/testing';
import type { ClientOptions } from 'ksqlkit';
import { randomBytes } from 'node:crypto';

export interface Upstream {
  readonly url: string;
  /** For a client and for a gateway alike. */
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
    return { url: 'http://ksqldb.test', access, isReal: false, prefix: '', rates: [10, 1000, 10_000] };
  }
  const auth = token ? { token } : username ? { username, password } : undefined;
  // A prefix of its own for each run, so that two never meet and each removes only what it made.
  const prefix = `DEMO_${randomBytes(3).toString('hex').toUpperCase()}_`;
  return { url, access: { auth }, isReal: true, prefix, rates: [10] };
}
