import { useEffect, useState } from 'react';
import { CROWD, MAX_ADDED, type Counts } from '../../setup.ts';
import { addViewers, getCounts, removeViewers } from '../demo.ts';
import { formatCount } from '../format.ts';
import { Facts } from '../ui/layout.tsx';
import { Failure } from '../ui/states.tsx';
import { useAction } from '../use-action.ts';

/** However many watch, the gateway runs each query once. */
export function Audience() {
  const counts = useCounts();
  const { error, start } = useAction();
  const added = counts?.added ?? 0;
  return (
    <div className="panel audience">
      <Facts
        className="counts"
        facts={{
          Viewers: counts ? formatCount(counts.viewers) : '–',
          'Queries on ksqlDB': counts ? formatCount(counts.queries) : '–',
        }}
      />
      <div className="controls">
        <button disabled={added >= MAX_ADDED} onClick={() => start(addViewers)}>
          Add {formatCount(CROWD)} viewers
        </button>
        <button disabled={added === 0} onClick={() => start(removeViewers)}>
          Remove them
        </button>
        {error !== undefined && <Failure title="That did not work" error={error} />}
      </div>
    </div>
  );
}

function useCounts(): Counts | undefined {
  const [counts, setCounts] = useState<Counts>();
  useEffect(() => {
    const look = () => void getCounts().then(setCounts);
    look();
    const timer = setInterval(look, 500);
    return () => clearInterval(timer);
  }, []);
  return counts;
}
