import { formatCount, plural } from '../format.ts';
import { StateBadge } from '../ui/badge.tsx';
import { Panel, Scroller } from '../ui/layout.tsx';
import { Empty, Failure, Loading } from '../ui/states.tsx';
import { Grid } from './grid.tsx';
import type { Run } from './use-run.ts';

export function Results({ run }: { run: Run | undefined }) {
  const aside = (
    <>
      {run && run.columns.length > 0 && <Count run={run} />}
      <span role="status">{run && <StateBadge state={run.state} />}</span>
    </>
  );
  return (
    <Panel title="Results" aside={aside} className="results">
      {run?.problem && (
        <Failure
          title={run.problem.line ? `Error on line ${run.problem.line}` : 'Error'}
          error={run.problem.message}
        />
      )}
      {run ? <Body run={run} /> : <Empty title="Nothing has run yet">Rows appear here as they arrive.</Empty>}
    </Panel>
  );
}

function Count({ run: { entries } }: { run: Run }) {
  const total = entries.at(-1)?.number ?? 0;
  return (
    <span className="muted">
      {total > entries.length && `Last ${formatCount(entries.length)} of `}
      {plural(total, 'row')}
    </span>
  );
}

function Body({ run: { id, state, columns, entries, text } }: { run: Run }) {
  if (entries.length > 0) return <Grid key={id} columns={columns} entries={entries} />;
  if (text !== undefined) {
    return (
      <Scroller label="Reply">
        <pre>{text}</pre>
      </Scroller>
    );
  }
  if (state === 'running')
    return <Loading>Waiting for {columns.length > 0 ? 'the first row' : 'the server'}</Loading>;
  return state === 'failed' ? null : <Empty title="No rows" />;
}
