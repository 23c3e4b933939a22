'use client';
import { createReadClient } from 'ksqlkit';
import { KsqlProvider } from 'ksqlkit/react';
import type { ReactNode } from 'react';

// A route handler cannot take a WebSocket.
const ksql = createReadClient({ url: '/ksql', transport: 'http' });

export function Provider({ children }: { children: ReactNode }) {
  return <KsqlProvider client={ksql}>{children}</KsqlProvider>;
}
