import { UsageError, type KsqlClient, type KsqlReadClient } from '@ksqlkit/core';
import type { AnySchema, Schema } from '@ksqlkit/core/internal';
import { QueryStore } from '@ksqlkit/store';
import { createContext, createElement, useContext, useMemo, type ReactElement, type ReactNode } from 'react';

export interface KsqlProviderProps {
  /** From `createClient` or `createReadClient`. A new client restarts every query, with no rows. The provider never closes one. */
  client: KsqlReadClient;
  children?: ReactNode;
}

const Context = /* @__PURE__ */ createContext<QueryStore | undefined>(undefined);

/** Gives a client to the hooks below it, which share its queries. */
export function KsqlProvider({ client, children }: KsqlProviderProps): ReactElement {
  const value = useMemo(() => new QueryStore(client), [client]);
  return createElement(Context.Provider, { value }, children);
}

export function useStore(): QueryStore {
  const store = useContext(Context);
  if (!store) throw new UsageError('The hooks of ksqlkit/react need a <KsqlProvider client={…}> above them.');
  return store;
}

/**
 * The provider's client. `useKsql<Schema>()` checks inserts against the generated types. A read client
 * has only the methods that read, whatever this type says.
 */
export function useKsql<S extends Schema = AnySchema>(): KsqlClient<S> {
  // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- Only the application knows which it gave.
  return useStore().client as KsqlClient<S>;
}
