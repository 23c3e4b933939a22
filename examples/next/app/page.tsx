import { createReadClient, sql } from 'ksqlkit';
import options from '../gateway';
import type { TotalsRow } from './ksql-types';
import { Totals } from './totals';
import { view } from './view';

export const dynamic = 'force-dynamic';

// This runs on the server, so it asks ksqlDB itself.
const ksql = createReadClient({ url: options.upstream });

export default async function Page() {
  const { rows } = await ksql.executeQuery(sql<TotalsRow>`SELECT * FROM totals`, { view });
  return (
    <main>
      <h1>Totals</h1>
      <Totals initialRows={rows} />
    </main>
  );
}
