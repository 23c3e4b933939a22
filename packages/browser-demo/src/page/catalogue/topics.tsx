import type { KsqlClient, TopicInfo } from 'ksqlkit';
import { Scroller } from '../ui/layout.tsx';
import { Await, Empty } from '../ui/states.tsx';
import { useLoad } from '../use-load.ts';

const loadTopics = (ksql: KsqlClient, signal: AbortSignal) => ksql.listTopics({ signal });

export function Topics() {
  return (
    <div className="panel topics">
      <Await loaded={useLoad(loadTopics)} what="the topics">
        {(topics) => (topics.length > 0 ? <TopicTable topics={topics} /> : <Empty title="No topics" />)}
      </Await>
    </div>
  );
}

function TopicTable({ topics }: { topics: TopicInfo[] }) {
  return (
    <Scroller label="Topics">
      <table>
        <thead>
          <tr>
            <th>Topic</th>
            <th className="number">Partitions</th>
            <th className="number">Replicas</th>
          </tr>
        </thead>
        <tbody>
          {topics.map(({ name, partitions, replicasPerPartition }) => (
            <tr key={name}>
              <th scope="row">{name}</th>
              <td className="number">{partitions}</td>
              <td className="number">{[...new Set(replicasPerPartition)].join(', ')}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </Scroller>
  );
}
