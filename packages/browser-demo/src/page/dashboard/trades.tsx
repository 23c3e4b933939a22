import { formatCount, formatTime } from '../format.ts';
import { Scroller } from '../ui/layout.tsx';
import { LivePanel } from '../ui/live-panel.tsx';
import { useTrades, type Trade } from './queries.ts';

export function Trades() {
  const trades = useTrades();
  return (
    <LivePanel
      title="Latest trades"
      hook="usePushQuery"
      query={trades}
      empty="Waiting for a trade"
      className="fixed-table trades"
    >
      <Scroller label="Trades">
        <table>
          <thead>
            <tr>
              <th>Time</th>
              <th>Symbol</th>
              <th>Order</th>
              <th className="number">Price</th>
              <th className="number wide id">ID</th>
            </tr>
          </thead>
          <tbody>
            {/* At a high rate every row is new in every frame. With the index as its key, only its text changes. */}
            {trades.rows.toReversed().map((trade, index) => (
              <TradeRow key={index} trade={trade} />
            ))}
          </tbody>
        </table>
      </Scroller>
    </LivePanel>
  );
}

function TradeRow({ trade: { TRADED_AT, SYMBOL, QUANTITY, PRICE, ID } }: { trade: Trade }) {
  return (
    <tr>
      <td className="muted">{TRADED_AT && formatTime(TRADED_AT)}</td>
      <th scope="row">{SYMBOL}</th>
      <td>{QUANTITY !== null && <Order quantity={QUANTITY} />}</td>
      <td className="number">{PRICE}</td>
      <td className="number wide muted">{ID}</td>
    </tr>
  );
}

function Order({ quantity }: { quantity: number }) {
  return (
    <>
      <span className={`side ${quantity < 0 ? 'down' : 'up'}`}>{quantity < 0 ? 'Sell' : 'Buy'}</span>{' '}
      {formatCount(Math.abs(quantity))}
    </>
  );
}
