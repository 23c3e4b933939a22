import { sql, type KsqlClient, type QueryInfo } from 'ksqlkit';
import { useKsql } from 'ksqlkit/react';
import { StateBadge } from '../ui/badge.tsx';
import { ConfirmButton } from '../ui/confirm.tsx';
import { Facts, Panel } from '../ui/layout.tsx';
import { Failure } from '../ui/states.tsx';
import { useAction } from '../use-action.ts';
import { useLoad } from '../use-load.ts';
import { Browser, type SectionProps } from './browser.tsx';

const loadQueries = (ksql: KsqlClient, signal: AbortSignal) => ksql.listQueries({ signal });

export function Queries({ selected }: SectionProps) {
  const queries = useLoad(loadQueries);
  return (
    <Browser
      section="queries"
      selected={selected}
      items={queries}
      nameOf={({ id }) => id}
      noteOf={({ state }) => <StateBadge state={state} />}
    >
      {(query) => (
        <Panel title={query.id} aside={<StateBadge state={query.state} />}>
          <div className="stack">
            <Facts facts={{ Type: query.type, 'Writes to': query.sink, Topic: query.sinkTopic }} />
            <pre>{query.sql}</pre>
            <Actions query={query} onChange={queries.reload} />
          </div>
        </Panel>
      )}
    </Browser>
  );
}

function Actions({ query: { id, type, state, sink }, onChange }: { query: QueryInfo; onChange: () => void }) {
  const ksql = useKsql();
  const action = useAction();
  const persistent = type === 'PERSISTENT';
  const paused = state === 'PAUSED';

  async function pauseOrResume() {
    await ksql.executeStatement(paused ? sql`RESUME ${sql.id(id)}` : sql`PAUSE ${sql.id(id)}`);
    onChange();
  }

  async function terminate() {
    await (persistent ? ksql.executeStatement(sql`TERMINATE ${sql.id(id)}`) : ksql.terminatePushQuery(id));
    onChange();
  }

  return (
    <>
      <div className="controls">
        {persistent && (
          <button aria-disabled={action.state === 'pending'} onClick={() => action.start(pauseOrResume)}>
            {paused ? 'Resume' : 'Pause'}
          </button>
        )}
        <ConfirmButton
          action="Terminate"
          question={`Terminate ${id}?`}
          onConfirm={() => action.start(terminate)}
        >
          {persistent
            ? `${sink ?? 'Its table'} will stop changing. A terminated query cannot be resumed.`
            : 'Whoever is reading it will be cut off.'}
        </ConfirmButton>
      </div>
      {action.state === 'failed' && <Failure title="The server did not do that" error={action.error} />}
    </>
  );
}
