import type { KsqlReadClient } from '@ksqlkit/core';
import { QueryStore } from './store.ts';

/** What Vue's plugin and Svelte's context hold. */
export interface ClientProvider {
  /** What `useKsql` gives. */
  readonly client: KsqlReadClient;
  /** The store of the current client. Each new client gets an empty one. */
  readonly store: () => QueryStore;
}

/** Takes a client, or a getter for one that may be replaced. */
export function provideClient(source: KsqlReadClient | (() => KsqlReadClient)): ClientProvider {
  const current = typeof source === 'function' ? source : () => source;
  let store: QueryStore | undefined;
  return {
    client: typeof source === 'function' ? forwardingTo(source) : source,
    store() {
      const client = current();
      return store?.client === client ? store : (store = new QueryStore(client));
    },
  };
}

/** A component calls `useKsql` once. After a sign-out, its inserts must not go through the last user's client. */
function forwardingTo(current: () => KsqlReadClient): KsqlReadClient {
  // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- The target is never read.
  return new Proxy({} as KsqlReadClient, {
    get(_, name): unknown {
      const client = current();
      const member: unknown = Reflect.get(client, name);
      return typeof member === 'function' ? member.bind(client) : member;
    },
  });
}
