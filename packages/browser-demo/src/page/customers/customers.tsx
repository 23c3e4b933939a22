import { ScreenHead } from '../ui/layout.tsx';
import { CustomerTable } from './customer-table.tsx';
import { Leaderboard } from './leaderboard.tsx';

export function Customers() {
  return (
    <>
      <ScreenHead
        title="Customers"
        lead="Two live views of one query. The gateway sorts, filters and pages, and sends only the rows that you see."
      />
      <div className="customers">
        <Leaderboard />
        <CustomerTable />
      </div>
    </>
  );
}
