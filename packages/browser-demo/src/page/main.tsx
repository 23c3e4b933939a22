import { createClient } from 'ksqlkit';
import { KsqlProvider } from 'ksqlkit/react';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { App } from './app.tsx';
import { setup } from './demo.ts';

const ksql = createClient({ url: setup.gatewayUrl });

createRoot(document.getElementById('root') as HTMLElement).render(
  <StrictMode>
    <KsqlProvider client={ksql}>
      <App />
    </KsqlProvider>
  </StrictMode>,
);
