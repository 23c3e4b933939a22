import type { FieldDescription, KsqlClient, SourceDescription, SourceInfo } from 'ksqlkit';
import { Facts, Panel, Scroller } from '../ui/layout.tsx';
import { Await } from '../ui/states.tsx';
import { useLoad, useSource, type Load } from '../use-load.ts';
import { Browser, linksTo, type SectionProps } from './browser.tsx';

const loadStreams = (ksql: KsqlClient, signal: AbortSignal) => ksql.listStreams({ signal });
const loadTables = (ksql: KsqlClient, signal: AbortSignal) => ksql.listTables({ signal });

export const Streams = (props: SectionProps) => <Sources section="streams" load={loadStreams} {...props} />;
export const Tables = (props: SectionProps) => <Sources section="tables" load={loadTables} {...props} />;

interface SourcesProps extends SectionProps {
  section: string;
  load: Load<SourceInfo[]>;
}

function Sources({ load, ...props }: SourcesProps) {
  return (
    <Browser
      {...props}
      items={useLoad(load)}
      nameOf={({ name }) => name}
      noteOf={({ valueFormat }) => <code>{valueFormat}</code>}
    >
      {({ name }) => <Source name={name} />}
    </Browser>
  );
}

function Source({ name }: { name: string }) {
  return (
    <Panel title={name} aside={<code>describeSource</code>}>
      <Await loaded={useSource(name)} what="the schema">
        {(source) => (
          <div className="stack">
            <Facts facts={factsOf(source)} />
            <Schema fields={source.fields} />
            <pre>{source.sqlStatement}</pre>
          </div>
        )}
      </Await>
    </Panel>
  );
}

function factsOf(source: SourceDescription) {
  const ids = (queries: { id: string }[]) => queries.map(({ id }) => id);
  return {
    Topic: source.topic,
    'Key format': source.keyFormat,
    'Value format': source.valueFormat,
    Window: source.windowType,
    'Time column': source.timestampColumn,
    'Written by': linksTo('queries', ids(source.writeQueries)),
    'Read by': linksTo('queries', ids(source.readQueries)),
  };
}

function Schema({ fields }: { fields: readonly FieldDescription[] }) {
  return (
    <div className="boxed">
      <Scroller label="Schema">
        <table>
          <thead>
            <tr>
              <th>Column</th>
              <th>Type</th>
            </tr>
          </thead>
          <tbody>
            {fields.map(({ name, type, isKey, isHeader }) => (
              <tr key={name}>
                <th scope="row">
                  {name} {(isKey || isHeader) && <span className="key">{isKey ? 'Key' : 'Header'}</span>}
                </th>
                <td>
                  <code>{type}</code>
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </Scroller>
    </div>
  );
}
