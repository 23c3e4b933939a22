import { createClient } from 'ksqlkit';
import { createTestServer } from 'ksqlkit/testing';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { types } from '../../packages/cli/src/types/command.ts';

/** The files that a reader has saved after the first two guides and the recipes, by name. */
export function readersFiles() {
  const text = ['guide-script', 'guide-dashboard', 'recipes']
    .map((page) => readFileSync(`docs/${page}.md`, 'utf8'))
    .join('');
  return new Map([...text.matchAll(/^```\w+ (\S+)\n([^]*?)^```/gm)].map(([, name, code]) => [name, code]));
}

/** Writes those files, and runs `ksqlkit types` on them as the recipes do. */
export async function writeReadersProject(folder) {
  const files = readersFiles();
  for (const [name, code] of files) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), code);
  }

  const server = createTestServer();
  try {
    const { url } = await server.listen();
    const ksql = createClient({ url });
    await ksql.executeScript(files.get('schema.sql') + files.get('watchlist.sql'));
    await ksql.close();
    await types.run({ url, config: join(folder, 'gateway.js'), out: join(folder, 'src/ksql-types.ts') }, []);
  } finally {
    await server.close();
  }
}
