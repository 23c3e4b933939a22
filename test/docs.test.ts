import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { readersFiles, writeReadersProject } from './support/docs.ts';

const read = (path) => readFileSync(path, 'utf8');
const pages = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const sources = readdirSync('packages').flatMap((name) =>
  readdirSync(`packages/${name}/src`, { recursive: true })
    .filter((file) => /\.tsx?$/.test(file))
    .map((file) => `packages/${name}/src/${file}`),
);

/** What an example may use without introducing it: the main exports, a client, and the reader's own things. */
const IMPORTED = {
  ksqlkit: ['createClient', 'createReadClient', 'sql', 'liveTable', 'namedQuery', 'oauthClientCredentials'],
  'ksqlkit/gateway': ['createGateway'],
  'ksqlkit/gateway/serve': ['serveGateway'],
  'ksqlkit/kysely': ['toQuery', 'toPushQuery'],
  'ksqlkit/react': ['useLiveTable', 'usePullQuery', 'usePushQuery'],
  'ksqlkit/testing': ['createTestServer'],
  'node:fs/promises': ['readFile'],
};
const CONTEXT = `
  ${Object.entries(IMPORTED)
    .flatMap(([entry, names]) =>
      names.map((name) => `declare const ${name}: typeof import('${entry}').${name};`),
    )
    .join('')}
  declare const ksql: import('ksqlkit').KsqlClient;
  declare const server: ReturnType<typeof createTestServer>;
  declare const db: import('kysely').Kysely<import('./ksql-types.ts').Tables>;
  declare const url: string, tokenUrl: string, account: string, saved: string | undefined;
  declare const clientId: string, clientSecret: string, apiKey: string, apiSecret: string;
  interface Trade { ID: bigint }
  declare function readTrades(): AsyncIterable<Trade>;
  declare function getToken(...args: unknown[]): Promise<string>;
  declare function store(...args: unknown[]): Promise<void>;
  declare function userOf(request: unknown): Promise<{ id: string; account: string } | undefined>;
  declare module '*?raw' { const text: string; export default text; }`;

function examples() {
  const found = (files, pattern, tidy = (code) => code) =>
    files.flatMap((file) =>
      [...read(file).matchAll(pattern)].map((match) => ({
        name: `${file.replaceAll('/', '_')}_line${match.input.slice(0, match.index).split('\n').length}`,
        code: tidy(match[1]),
      })),
    );
  return [
    ...found(pages, /^```[jt]sx?(?: \S+)?\n([^]*?)^```/gm),
    ...found(sources, /@example\n([^]*?)\*\//g, (code) => code.replace(/^ *\* ?/gm, '')),
  ];
}

test('every example in the docs and in doc comments type-checks', async () => {
  // Inside the checkout, so that the packages which examples import are found.
  const folder = 'test-results/doc-examples';
  onTestFinished(() => rmSync(folder, { recursive: true }));
  await writeReadersProject(folder);

  // The examples go beside the guides' files, which some of them import.
  const write = (name, text) => writeFileSync(join(folder, name), text);
  write('src/context.d.ts', CONTEXT);
  write('src/sign-in.ts', 'export declare function getToken(): Promise<string>;');
  write(
    'gateway.d.ts',
    "declare const options: import('ksqlkit/gateway').GatewayOptions; export default options;",
  );
  write('src/gateway.ts', "export { default } from '../gateway.js';");
  const all = examples();
  expect(all.length).toBeGreaterThan(pages.length);
  for (const { name, code } of all) write(`src/${name}.tsx`, `${code}\nexport {};`);
  write('tsconfig.json', JSON.stringify({ extends: join(process.cwd(), 'tsconfig.json'), include: ['src'] }));

  const output = await new Promise((resolve) => {
    execFile(process.execPath, ['node_modules/typescript/bin/tsc', '-p', folder], (error, stdout) =>
      resolve(stdout || error),
    );
  });
  expect(output).toBeNull();
}, 120_000);

test("the guides use the examples' schema, and the README's script makes the same stream", () => {
  const schema = read('examples/schema.sql');
  expect(readersFiles().get('schema.sql')).toBe(schema);
  expect(schema).toContain(/`(CREATE STREAM[^`]*)`/.exec(read('README.md'))[1]);
});

test.each(pages)('every link in %s leads somewhere', (page) => {
  const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].filter(
    ([, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      if (!existsSync(target)) return true;
      const slugs = () =>
        read(target)
          .match(/^#+ .*/gm)
          .map((heading) =>
            heading
              .toLowerCase()
              .replace(/^#+ |[^\w -]/g, '')
              .replaceAll(' ', '-'),
          );
      return anchor && !slugs().includes(anchor);
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});
