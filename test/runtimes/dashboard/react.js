// Shows the same table and stream as plain.js, with the React hooks.
import { createReadClient, namedQuery } from 'ksqlkit';
import { KsqlProvider, useLiveTable, usePushQuery } from 'ksqlkit/react';
import { createElement } from 'react';
import { createRoot } from 'react-dom/client';

function Dashboard() {
  const results = [useLiveTable(namedQuery('totals')()), usePushQuery(namedQuery('events')())];
  return results.map(({ state, rows }, key) =>
    createElement('p', { key }, `${state}: ${rows.map(({ N }) => N)}`),
  );
}

const client = createReadClient({ url: '/ksql' });
createRoot(document.querySelector('main')).render(
  createElement(KsqlProvider, { client }, createElement(Dashboard)),
);
