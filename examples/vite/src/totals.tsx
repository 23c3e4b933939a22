import { useLiveTable } from 'ksqlkit/react';
import { useState } from 'react';
import { queries } from './ksql-types';

export function Totals() {
  const [search, setSearch] = useState('');
  const { rows, total, state, error } = useLiveTable(queries.totals(), {
    view: { where: { ACCOUNT: { contains: search } }, orderBy: { SPENT: 'desc' }, limit: 10 },
  });
  return (
    <>
      <p role="status">{error?.message ?? (state === 'open' ? 'Live' : 'Connecting…')}</p>
      <input
        type="search"
        aria-label="Account"
        placeholder="Find an account"
        onChange={(event) => setSearch(event.target.value)}
      />
      <table>
        <caption>
          Top {rows.length} of {total}
        </caption>
        <thead>
          <tr>
            <th>Account</th>
            <th>Trades</th>
            <th>Spent</th>
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={row.ACCOUNT}>
              <td>{row.ACCOUNT}</td>
              <td>{row.TRADES}</td>
              <td>{row.SPENT}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </>
  );
}
