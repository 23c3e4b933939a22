'use client';
import { useLiveTable } from 'ksqlkit/react';
import { queries, type TotalsRow } from './ksql-types';
import { view } from './view';

export function Totals({ initialRows }: { initialRows: TotalsRow[] }) {
  const { rows, state, error } = useLiveTable(queries.totals(), { view, initialRows });
  return (
    <>
      <p role="status">{error?.message ?? (state === 'open' ? 'Live' : 'Connecting…')}</p>
      <table>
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
