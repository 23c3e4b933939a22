import { useLiveTable } from 'ksqlkit/react';
import { useState } from 'react';
import { queries } from '../../queries.ts';
import { formatAmount, formatCount } from '../format.ts';
import { Choice } from '../ui/choice.tsx';
import { LivePanel } from '../ui/live-panel.tsx';

const MEASURES = { TURNOVER: 'By turnover', ORDERS: 'By orders' };
type Measure = keyof typeof MEASURES;

export function Leaderboard() {
  const [measure, setMeasure] = useState<Measure>('TURNOVER');
  const top = useLiveTable(queries.customers(), { view: { orderBy: { [measure]: 'desc' }, limit: 10 } });
  const largest = Math.max(1, ...top.rows.map((customer) => Number(customer[measure])));

  const toolbar = (
    <div className="toolbar">
      <Choice
        label="Ranking"
        options={Object.keys(MEASURES) as Measure[]}
        value={measure}
        format={(option) => MEASURES[option]}
        onChange={setMeasure}
      />
    </div>
  );
  return (
    <LivePanel
      title="Top ten"
      hook="useLiveTable"
      query={top}
      empty="No customers yet"
      className="leaderboard"
      toolbar={toolbar}
    >
      <ol>
        {top.rows.map((customer, index) => (
          <li key={customer.ID}>
            <span className="rank">{index + 1}</span>
            <b>{customer.NAME}</b>
            <span className="number">
              {measure === 'ORDERS' ? formatCount(customer.ORDERS) : formatAmount(customer.TURNOVER)}
            </span>
            <span className="share" style={{ scale: `${Number(customer[measure]) / largest} 1` }} />
          </li>
        ))}
      </ol>
    </LivePanel>
  );
}
