import type { KsqlClient } from 'ksqlkit';
import { useCallback } from 'react';
import { setup } from '../demo.ts';
import { StateBadge } from '../ui/badge.tsx';
import { Facts, Panel } from '../ui/layout.tsx';
import { Await, Empty } from '../ui/states.tsx';
import { useLoad } from '../use-load.ts';
import { Browser, type SectionProps } from './browser.tsx';

const loadConnectors = (ksql: KsqlClient, signal: AbortSignal) => ksql.listConnectors({ signal });

export function Connectors(props: SectionProps) {
  if (setup.upstream !== null) return <ConnectorBrowser {...props} />;
  return (
    <div className="panel">
      <Empty title="No connectors">
        The in-memory server has no Kafka Connect. Start the demo with KSQLDB_URL to see those of a real one.
      </Empty>
    </div>
  );
}

function ConnectorBrowser({ selected }: SectionProps) {
  return (
    <Browser
      section="connectors"
      selected={selected}
      items={useLoad(loadConnectors)}
      nameOf={({ name }) => name}
      noteOf={({ state }) => <StateBadge state={state?.split(' ')[0]} />}
    >
      {({ name }) => <Connector name={name} />}
    </Browser>
  );
}

function Connector({ name }: { name: string }) {
  const connector = useLoad(useCallback((ksql, signal) => ksql.describeConnector(name, { signal }), [name]));
  return (
    <Panel title={name} aside={<code>describeConnector</code>}>
      <Await loaded={connector} what="the connector">
        {({ type, className, topics, trace, tasks }) => (
          <div className="stack">
            <Facts facts={{ Type: type, Class: className, Topics: topics.join(', ') }} />
            {trace && <pre>{trace}</pre>}
            {tasks.map(({ id, state, trace }) => (
              <div key={id} className="stack">
                <div className="controls">
                  <strong>Task {id}</strong>
                  <StateBadge state={state} />
                </div>
                {trace && <pre>{trace}</pre>}
              </div>
            ))}
          </div>
        )}
      </Await>
    </Panel>
  );
}
