import type { LiveTableResult } from 'ksqlkit/react';
import type { ReactNode } from 'react';
import { StateBadge } from './badge.tsx';
import { Panel } from './layout.tsx';
import { Empty, Failure, Loading } from './states.tsx';

interface LivePanelProps {
  title: string;
  /** The name of the hook behind it. */
  hook: string;
  query: LiveTableResult<unknown> & { loaded?: boolean };
  /** What to say while there are no rows. */
  empty: string;
  className: string;
  /** These two are shown above and below the rows, even while there are none. */
  toolbar?: ReactNode;
  footer?: ReactNode;
  children: ReactNode;
}

/** Shows a live query's rows, or why there are none. During a reconnect the last rows stay. */
export function LivePanel({
  title,
  hook,
  query,
  empty,
  className,
  toolbar,
  footer,
  children,
}: LivePanelProps) {
  const { rows, state, error, refresh, loaded = true } = query;

  function body() {
    if (state === 'failed') return <Failure title="The query failed" error={error} onRetry={refresh} />;
    if (rows.length > 0) return children;
    if (error) return <Failure title="Not connected. Still trying" error={error} />;
    return state === 'open' && loaded ? <Empty title={empty} /> : <Loading>Starting the query</Loading>;
  }

  const aside = (
    <>
      <code>{hook}</code>
      <StateBadge state={state} />
    </>
  );
  return (
    <Panel title={title} aside={aside} className={className}>
      {toolbar}
      {body()}
      {footer}
    </Panel>
  );
}
