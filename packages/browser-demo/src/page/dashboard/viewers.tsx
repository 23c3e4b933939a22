import { useEffect, useState } from 'react';
import { MAX_ADDED_VIEWERS, VIEWERS_PER_STEP, type Counts } from '../../setup.ts';
import { addViewers, getCounts, removeViewers } from '../demo.ts';
import { formatCount } from '../format.ts';
import { Facts } from '../ui/layout.tsx';
import { Failure } from '../ui/states.tsx';
import { useAction } from '../use-action.ts';

/** Shows that more viewers cause no more queries on ksqlDB. */
export function Viewers() {
  const counts = useCounts();
  const { error, start } = useAction();
  const added = counts?.added ?? 0;
  return (
    <div className="panel viewers">
      <Facts
        className="counts"
        facts={{
          Viewers: counts ? formatCount(counts.viewers) : '–',
          'Queries on ksqlDB': counts ? formatCount(counts.queries) : '–',
        }}
      />
      <div className="controls">
        <button disabled={added >= MAX_ADDED_VIEWERS} onClick={() => start(addViewers)}>
          Add {formatCount(VIEWERS_PER_STEP)} viewers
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
    const poll = () => void getCounts().then(setCounts);
    poll();
    const timer = setInterval(poll, 500);
    return () => clearInterval(timer);
  }, []);
  return counts;
}
