import { UsageError } from '@ksqlkit/core';
import { resolveValues } from '@ksqlkit/core/internal';
import { createClient, type SourceDescription, type ValueOptions } from 'ksqlkit';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { command } from './command.ts';
import { declarations } from './declarations.ts';
import { SERVER_ENVIRONMENT_HELP, serverAccess } from './environment.ts';
import { readNamedFile } from './files.ts';

const OUT = 'ksql-types.ts';

export const types = command({
  summary: 'Write TypeScript types for the streams and tables of a ksqlDB',
  flags: {
    url: { value: 'URL', help: 'The ksqlDB or gateway. Default: KSQLDB_URL' },
    out: { value: 'FILE', help: `The file to write. Default ${OUT}` },
    check: { help: 'Write nothing, and fail if the file is out of date' },
    bigint: { value: 'FORM', help: 'bigint (the default), number or string' },
    decimal: { value: 'FORM', help: 'string (the default) or number' },
    timestamp: { value: 'FORM', help: 'date (the default), string or number' },
    names: { value: 'FORM', help: 'exact (the default) or camelCase' },
  },
  notes: `The four forms are those of the client's values option.

Environment:
${SERVER_ENVIRONMENT_HELP}`,

  async run({ url = process.env.KSQLDB_URL, out = OUT, check, ...forms }) {
    if (!url) throw new UsageError('Say where ksqlDB is, with --url or KSQLDB_URL.');
    const values = resolveValues(forms as ValueOptions);
    const sources = await describeAll(url);
    const text = declarations(sources, values);
    if (check) {
      // Git may have checked the file out with CRLF.
      const current = existsSync(out) && readNamedFile('--out', out).replaceAll('\r\n', '\n') === text;
      if (!current) throw new Error(`${out} is out of date. Run this again without --check.`);
      console.log(`${out} is up to date.`);
    } else {
      mkdirSync(dirname(out), { recursive: true });
      writeFileSync(out, text);
      console.log(`Wrote ${out}. Streams and tables: ${sources.length}.`);
    }
  },
});

async function describeAll(url: string): Promise<SourceDescription[]> {
  const ksql = createClient({ url, ...serverAccess() });
  try {
    const sources = [];
    for (const { name } of [...(await ksql.listStreams()), ...(await ksql.listTables())]) {
      sources.push(await ksql.describeSource(name));
    }
    return sources;
  } finally {
    await ksql.close();
  }
}
