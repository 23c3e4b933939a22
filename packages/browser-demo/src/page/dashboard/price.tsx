import { useMemo, useState } from 'react';
import { COMPANIES, HISTORY_MS } from '../../setup.ts';
import { Choice } from '../ui/choice.tsx';
import { Chart } from './chart.tsx';
import { LivePanel } from '../ui/live-panel.tsx';
import { useQuotes, type Quote } from './queries.ts';

const SYMBOLS = COMPANIES.map(({ symbol }) => symbol);
const percent = new Intl.NumberFormat('en', {
  style: 'percent',
  minimumFractionDigits: 2,
  signDisplay: 'always',
});

/** `since` is part of the query, so it must not change at every render. */
const watch = (symbol: string) => ({ symbol, since: new Date(Date.now() - HISTORY_MS) });

export function Price() {
  const [{ symbol, since }, setWatched] = useState(() => watch(COMPANIES[0].symbol));
  const quotes = useQuotes(symbol, since);
  const points = useMemo(() => toPoints(quotes.rows), [quotes.rows]);

  const toolbar = (
    <div className="price-head">
      <Latest symbol={symbol} quotes={quotes.rows} />
      <Choice label="Company" options={SYMBOLS} value={symbol} onChange={(next) => setWatched(watch(next))} />
    </div>
  );
  return (
    <LivePanel
      title="Price"
      hook="usePushQuery"
      query={quotes}
      empty="Waiting for a quote"
      className="price"
      toolbar={toolbar}
    >
      <Chart label={`The price of ${symbol} over the last ${HISTORY_MS / 1000} seconds`} points={points} />
    </LivePanel>
  );
}

function Latest({ symbol, quotes }: { symbol: string; quotes: readonly Quote[] }) {
  const [first, last] = [quotes[0]?.PRICE, quotes.at(-1)?.PRICE];
  const change = Number(last) / Number(first) - 1;
  return (
    <p className="latest">
      <span>{COMPANIES.find((company) => company.symbol === symbol)?.name}</span>
      <b>{last ?? '–'}</b>
      {first && last && (
        <i className={change < 0 ? 'down' : 'up'}>{percent.format(change).replace('-', '−')}</i>
      )}
    </p>
  );
}

/** A DECIMAL arrives as exact text. It is converted to a number only for drawing. */
function toPoints(quotes: readonly Quote[]) {
  return quotes
    .filter(({ PRICE }) => PRICE !== null)
    .map(({ QUOTED_AT, PRICE }) => ({ time: QUOTED_AT.getTime(), value: Number(PRICE) }))
    .sort((a, b) => a.time - b.time);
}
