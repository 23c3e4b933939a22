import { UsageError, type KsqlClient } from '@ksqlkit/core';
import { createContext, createElement, useContext, useMemo, type ReactElement, type ReactNode } from 'react';
import { Registry } from './registry.ts';

export interface KsqlProviderProps {
  /** Make it once, outside any component. The provider never closes it. */
  client: KsqlClient;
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

/** The provider's client. */
export function useKsql(): KsqlClient {
  return useRegistry().client;
}
