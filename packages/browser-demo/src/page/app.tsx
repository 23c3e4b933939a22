import { Activity, lazy, Suspense } from 'react';
import { Catalogue } from './catalogue/catalogue.tsx';
import { Customers } from './customers/customers.tsx';
import { Dashboard } from './dashboard/dashboard.tsx';
import { Header } from './header.tsx';
import { Insert } from './insert/insert.tsx';
import { useRoute } from './route.ts';
import { Loading } from './ui/states.tsx';

// The editor is the largest part of the page, and the dashboard should not wait for it.
const Console = lazy(async () => ({ default: (await import('./console/console.tsx')).Console }));

export function App() {
  const { screen, parts } = useRoute();
  return (
    <>
      <title>{`${screen} · ksqlkit`}</title>
      <Header current={screen} />
      <main>
        {screen === 'Dashboard' && <Dashboard />}
        {screen === 'Customers' && <Customers />}
        {screen === 'Catalogue' && <Catalogue section={parts[0]} selected={parts[1]} />}
        {/* These two keep their state while hidden: a draft and its results, an upload under way. */}
        <Activity mode={screen === 'Console' ? 'visible' : 'hidden'}>
          <Suspense fallback={<Loading>Loading the editor</Loading>}>
            <Console />
          </Suspense>
        </Activity>
        <Activity mode={screen === 'Insert' ? 'visible' : 'hidden'}>
          <Insert />
        </Activity>
      </main>
    </>
  );
}
