import { useEffect, useEffectEvent, useRef, useState } from 'react';
import { formatCount } from '../format.ts';
import { StateBadge } from '../ui/badge.tsx';
import { Facts } from '../ui/layout.tsx';
import { useTrades } from './queries.ts';

export function Summary() {
  const { state, total, gaps } = useTrades();
  const rate = useRate(total);
  const reconnects = useReconnects(state);
  return (
    <Facts
      className="panel summary"
      facts={{
        Connection: (
          <span role="status">
            <StateBadge state={state} />
          </span>
        ),
        'Trades a second': rate === undefined ? '–' : formatCount(rate),
        'Trades received': formatCount(total),
        Reconnects: formatCount(reconnects),
        Gaps: formatCount(gaps),
      }}
    />
  );
}

/** How often the query has reconnected. The gateway resumes it, so a reconnect need not cause a gap. */
function useReconnects(state: string): number {
  const [seen, setSeen] = useState({ state, count: 0 });
  if (state !== seen.state)
    setSeen({ state, count: seen.count + Number(seen.state === 'reconnecting' && state === 'open') });
  return seen.count;
}

/** How much `total` grew in the last second. */
function useRate(total: number): number | undefined {
  const [rate, setRate] = useState<number>();
  const last = useRef({ total, at: performance.now() });
  const sample = useEffectEvent(() => {
    const at = performance.now();
    setRate((Math.max(total - last.current.total, 0) * 1000) / (at - last.current.at));
    last.current = { total, at };
  });
  useEffect(() => {
    const timer = setInterval(() => sample(), 1000);
    return () => clearInterval(timer);
  }, []);
  return rate;
}
