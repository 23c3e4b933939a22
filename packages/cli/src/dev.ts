import { splitStatements, tokenValue } from '@ksqlkit/core/internal';
import { createClient, type KsqlClient } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { command, listenFlags, listenOptions, stopRequested } from './command.ts';
import { defineFlag, settingsOf, type Settings } from './connect.ts';
import { isFolder, openProject } from './migrate/project.ts';
import { migrateUp } from './migrate/up.ts';
import { sourceChange, startsWith, withProperty } from './scripts/inspect.ts';
import { runScript, type Prepared } from './scripts/runner.ts';
import { readScript, type Statement } from './scripts/script.ts';

const PORT = 8088;

export const dev = command({
  summary: 'Serve the in-memory ksqlDB, to develop with no Kafka or JVM',
  operands: '[FILE | FOLDER]…',
  flags: { ...listenFlags(PORT), ...defineFlag },
  notes: `It first runs each .sql file, and applies each folder of migrations. It keeps nothing when it stops, and knows only a small part of the SQL. For a schema that it cannot run, load the output of ksqlkit schema.`,

  async run(flags, paths) {
    const listen = listenOptions(flags, PORT);
    const server = createTestServer({ origins: flags.origin });
    const settings = settingsOf(flags);
    const ksql = createClient({ url: 'http://in-memory', fetch: server.fetch, ...settings });
    try {
      await load(ksql, paths, settings).finally(() => ksql.close());
      const { url } = await server.listen(listen);
      const stopped = stopRequested();
      console.log(`The in-memory ksqlDB is listening on ${url}`);
      await stopped;
    } finally {
      await server.close();
    }
  },
});

async function load(ksql: KsqlClient, paths: readonly string[], settings: Settings): Promise<void> {
  const prepare = (statement: Statement) => adaptForInMemory(ksql, statement);
  for (const path of paths) {
    if (!isFolder(path)) {
      await runScript(ksql, await readScript(path, settings), { prepare });
      continue;
    }
    const project = openProject(path);
    const config = new Map([...project.config, ['ksql.migrations.topic.replicas', '1']]);
    await migrateUp(ksql, { ...project, config }, { settings, prepare });
  }
}

/** Adapts a statement that counts on a real cluster: on Kafka Connect, several brokers, or a topic made elsewhere. */
async function adaptForInMemory(ksql: KsqlClient, { sql, tokens }: Statement): Promise<Prepared> {
  if (startsWith(tokens, /^(CREATE (SOURCE|SINK)|DROP) CONNECTOR/))
    return { remark: 'The in-memory server has no connectors.' };
  const change = sourceChange(tokens);
  if (change?.verb !== 'CREATE') return { sql };

  const replicas = withProperty(splitStatements(sql)[0]?.tokens ?? [], 'REPLICAS');
  if (replicas) sql = `${sql.slice(0, replicas.start)}1${sql.slice(replicas.end)}`;
  const topic = withProperty(tokens, 'KAFKA_TOPIC');
  if (!topic || change.inputs.length > 0 || withProperty(tokens, 'PARTITIONS')) return { sql };
  if ((await ksql.listTopics()).some(({ name }) => name === tokenValue(topic))) return { sql };
  const end = withProperty(splitStatements(sql)[0]?.tokens ?? [], 'KAFKA_TOPIC')?.end;
  return {
    sql: `${sql.slice(0, end)}, PARTITIONS=1${sql.slice(end)}`,
    remark: `Created the topic ${tokenValue(topic)}. A real server needs it to exist, or PARTITIONS to be set.`,
  };
}
