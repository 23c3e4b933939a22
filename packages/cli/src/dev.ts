import { createTestServer } from 'ksqlkit/testing';
import { command, listenFlags, listenOptions, stopRequested } from './command.ts';

const PORT = 8088;

export const dev = command({
  summary: 'Serve the in-memory ksqlDB, to develop with no Kafka or JVM',
  flags: listenFlags(PORT),
  notes: 'It starts empty, keeps nothing when it stops, and runs only a small part of the SQL.',

  async run(flags) {
    const listen = listenOptions(flags, PORT);
    const server = createTestServer({ origins: flags.origin });
    try {
      const { url } = await server.listen(listen);
      const stopped = stopRequested();
      console.log(`The in-memory ksqlDB is listening on ${url}`);
      await stopped;
    } finally {
      await server.close();
    }
  },
});
