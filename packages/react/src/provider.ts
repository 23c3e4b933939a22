import { UsageError, type KsqlClient, type KsqlReadClient } from '@ksqlkit/core';
import type { AnySchema, Schema } from '@ksqlkit/core/internal';
import { createContext, createElement, useContext, useMemo, type ReactElement, type ReactNode } from 'react';
import { Registry } from './registry.ts';

export interface KsqlProviderProps {
  /** From `createClient` or `createReadClient`. Make it once, outside any component. The provider never closes it. */
  client: KsqlReadClient;
  children?: ReactNode;
}

const Context = /* @__PURE__ */ createContext<Registry | undefined>(undefined);

/** Gives a client to the hooks below it, which share its queries. */
export function KsqlProvider({ client, children }: KsqlProviderProps): ReactElement {
  const value = useMemo(() => new Registry(client), [client]);
  return createElement(Context.Provider, { value }, children);
}

export function useRegistry(): Registry {
  const registry = useContext(Context);
  if (!registry)
    throw new UsageError('The hooks of ksqlkit/react need a <KsqlProvider client={…}> above them.');
  return registry;
}

/**
 * The provider's client. `useKsql<Schema>()` checks inserts against the generated types. A read client
 * has only the methods that read, whatever this type says.
 */
export function useKsql<S extends Schema = AnySchema>(): KsqlClient<S> {
  // eslint-disable-next-line @typescript-eslint/no-unsafe-class-instance-assignment -- Only the application knows which it gave.
  return useRegistry().client as KsqlClient<S>;
}
