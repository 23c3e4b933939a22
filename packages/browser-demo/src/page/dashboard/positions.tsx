import type { Position } from '../../queries.ts';
import { formatCount } from '../format.ts';
import { Scroller } from '../ui/layout.tsx';
import { LivePanel } from '../ui/live-panel.tsx';
import { usePositions } from './queries.ts';

export function Positions() {
  const positions = usePositions();
  const rows = positions.rows;
  const largest = rows.reduce((most, { SHARES }) => Math.max(most, Math.abs(SHARES)), 1);
  return (
    <LivePanel
      title="Open positions"
      hook="useLiveTable"
      query={positions}
      empty="No open positions"
      className="fixed-table"
    >
      <Scroller label="Positions">
        <table>
          <thead>
            <tr>
              <th>Symbol</th>
              <th className="wide centre">Short · long</th>
              <th className="number">Shares</th>
              <th className="number">Last price</th>
              <th className="number">Trades</th>
            </tr>
          </thead>
          <tbody>
            {rows.map((position) => (
              <PositionRow key={position.SYMBOL} position={position} largest={largest} />
            ))}
          </tbody>
        </table>
      </Scroller>
    </LivePanel>
  );
}

function PositionRow({ position, largest }: { position: Position; largest: number }) {
  const { SYMBOL, SHARES, LAST_PRICE, TRADES } = position;
  return (
    <tr>
      <th scope="row">{SYMBOL}</th>
      <td className="wide">
        <span className={`bar ${SHARES < 0 ? 'down' : 'up'}`} style={{ scale: `${SHARES / largest} 1` }} />
      </td>
      <td className="number">{formatCount(SHARES)}</td>
      <td className="number">{LAST_PRICE}</td>
      <td className="number muted">{formatCount(TRADES)}</td>
    </tr>
  );
}
