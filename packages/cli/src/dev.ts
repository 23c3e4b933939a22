import { createClient } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { command, listenFlags, listenOptions, stopRequested } from './command.ts';
import { runScripts } from './scripts/runner.ts';

const PORT = 8088;

export const dev = command({
  summary: 'Serve the in-memory ksqlDB, to develop with no Kafka or JVM',
  operands: '[FILE…]',
  flags: listenFlags(PORT),
  notes: 'It runs each .sql file first, keeps nothing when it stops, and knows only a small part of the SQL.',

  async run(flags, paths) {
    const listen = listenOptions(flags, PORT);
    const server = createTestServer({ origins: flags.origin });
    try {
      await runScripts(createClient({ url: 'http://in-memory', fetch: server.fetch }), paths);
      const { url } = await server.listen(listen);
      const stopped = stopRequested();
      console.log(`The in-memory ksqlDB is listening on ${url}`);
      await stopped;
    } finally {
      await server.close();
    }
  },
});
