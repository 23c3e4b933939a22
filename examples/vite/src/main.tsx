import { createClient } from 'ksqlkit';
import { KsqlProvider } from 'ksqlkit/react';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { Buy } from './buy';
import type { Schema } from './ksql-types';
import { Totals } from './totals';

const ksql = createClient<Schema>({ url: '/ksql' });

createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <KsqlProvider client={ksql}>
      <h1>Totals</h1>
      <Totals />
      <Buy />
    </KsqlProvider>
  </StrictMode>,
);
