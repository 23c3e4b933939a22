// Finds a server's streams and tables.
import type { KsqlClient, SourceDescription, SourceInfo } from 'ksqlkit';

export const sourceFlag = {
  source: { value: 'PATTERN', multiple: true, help: 'Only the sources with such a name; * is any text' },
} as const;

export interface Source extends Pick<SourceInfo, 'topic'> {
  readonly type: 'STREAM' | 'TABLE';
}

/** Every stream and table, by name. */
export async function listSources(ksql: KsqlClient): Promise<Map<string, Source>> {
  const sources = new Map<string, Source>();
  for (const { name, topic } of await ksql.listStreams()) sources.set(name, { type: 'STREAM', topic });
  for (const { name, topic } of await ksql.listTables()) sources.set(name, { type: 'TABLE', topic });
  return sources;
}

/** Describes those of `names` that match a `--source` pattern, or all of them if there are no patterns. */
export async function describeSources(
  ksql: KsqlClient,
  names: readonly string[],
  patterns: readonly string[] | undefined,
): Promise<SourceDescription[]> {
  const picked = patterns?.flatMap((pattern) => {
    const escaped = pattern.replace(/[$()+.[\\\]^{|}]/g, '\\$&');
    const wanted = new RegExp(`^${escaped.replace(/\*+/g, '.*').replaceAll('?', '.')}$`, 'is');
    const found = names.filter((name) => wanted.test(name));
    if (found.length === 0) throw new Error(`No stream or table matches --source ${pattern}.`);
    return found;
  });
  const sources = [];
  for (const name of new Set(picked ?? names)) sources.push(await ksql.describeSource(name));
  return sources;
}
