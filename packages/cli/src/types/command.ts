import { UsageError } from '@ksqlkit/core';
import { keyword, resolveValues, tokenize } from '@ksqlkit/core/internal';
import { namedQueries, type NamedQuery } from '@ksqlkit/gateway/named/named-query.ts';
import type { KsqlClient, ValueOptions } from 'ksqlkit';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { command } from '../command.ts';
import { configFlags, loadConfig } from '../config.ts';
import { connect, ENVIRONMENT_NOTES, serverFlags } from '../connect.ts';
import { errorMessage } from '../errors.ts';
import { explainNamed } from '../explain.ts';
import { readNamedFile } from '../files.ts';
import { describeSources, listSources, sourceFlag } from '../sources.ts';
import { declarations, withoutTables, type QueryDescription } from './declarations.ts';
import { differences } from './differences.ts';

const OUT = 'ksql-types.ts';

export const types = command({
  summary: "Write TypeScript types for a ksqlDB's streams and tables, and a gateway's queries",
  flags: {
    ...serverFlags,
    ...configFlags,
    ...sourceFlag,
    out: { value: 'FILE', help: `The file to write. Default ${OUT}` },
    check: { help: 'Write nothing, and fail if the file is out of date' },
    bigint: { value: 'FORM', help: 'bigint (the default), number or string' },
    decimal: { value: 'FORM', help: 'string (the default) or number' },
    timestamp: { value: 'FORM', help: 'date (the default), string or number' },
    names: { value: 'FORM', help: 'exact (the default) or camelCase' },
  },
  notes: `The four forms are those of the client's values option. Without --url, the upstream of --config comes before KSQLDB_URL.

${ENVIRONMENT_NOTES}`,

  async run({ out = OUT, check, source: patterns, bigint, decimal, timestamp, names, ...flags }) {
    const values = resolveValues({ bigint, decimal, timestamp, names } as ValueOptions);
    const { upstream, auth, tls, fetch, queries } = await loadConfig(flags);
    const named = [...namedQueries(queries).values()];
    if (named.length > 0 && /\.d\.[cm]?ts$/.test(out))
      throw new UsageError(`Queries are code, so they cannot go in ${out}. Name a .ts file.`);
    const ksql = connect(flags, { url: upstream, auth, tls, fetch });
    const { sources, described } = await describeAll(ksql, patterns, named).finally(() => ksql.close());

    const text = declarations(sources, values, queries && described);
    if (check) {
      checkFile(out, text);
      return;
    }
    mkdirSync(dirname(out), { recursive: true });
    writeFileSync(out, text);
    console.log(
      `Wrote ${out}. Streams and tables: ${sources.length}.${queries ? ` Queries: ${named.length}.` : ''}`,
    );
  },
});

async function describeAll(ksql: KsqlClient, patterns: string[] | undefined, named: NamedQuery[]) {
  const all = await listSources(ksql);
  const sources = await describeSources(ksql, [...all.keys()], patterns);
  const tables = [...all].filter(([, { type }]) => type === 'TABLE').map(([name]) => name);
  const described = [];
  for (const query of named) described.push(await describeQuery(ksql, query, tables));
  return { sources, described };
}

function checkFile(out: string, text: string): void {
  if (!existsSync(out))
    throw new Error(`${out} is out of date: it does not exist. Run this again without --check.`);
  // Git or an editor may have changed the line endings and the spaces before them.
  const normalize = (code: string) => code.trimEnd().replace(/\s*[\r\n]/g, '\n');
  const found = normalize(readNamedFile('--out', out));
  if (found !== normalize(text) && found !== normalize(withoutTables(text))) {
    const lines = differences(found, text).map((line) => `  ${line}\n`);
    throw new Error(`${out} is out of date:\n${lines.join('')}Run this again without --check.`);
  }
  console.log(`${out} is up to date.`);
}

async function describeQuery(
  ksql: KsqlClient,
  query: NamedQuery,
  tables: string[],
): Promise<QueryDescription> {
  const { fields, sources } = await explainNamed(ksql, query).catch((cause: unknown) => {
    throw new Error(`ksqlDB cannot explain the query ${query.name}: ${errorMessage(cause)}`, { cause });
  });
  // As in a source's row type, a table's key and a window's bounds are never null. A join can make anything null.
  const words = [...tokenize(query.sampleSql())].map(keyword);
  const isTable = words.includes('GROUP') || sources.every((name) => tables.includes(name));
  const keys = isTable ? fields.filter(({ isKey }) => isKey).map(({ name }) => name) : [];
  const neverNull =
    words.includes('JOIN') && !words.includes('GROUP') ? [] : [...keys, 'WINDOWSTART', 'WINDOWEND'];
  return {
    name: query.name,
    parameters: [...query.types].filter(([name]) => !query.supplied.includes(name)),
    // A plan lists the key first, selected or not, and then the columns of a row.
    columns: fields
      .filter(({ isKey }) => !isKey)
      .map((field) => ({ ...field, neverNull: neverNull.includes(field.name) })),
  };
}
