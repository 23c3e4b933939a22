// Works out what a push query gives, and how to follow it, from its SQL and the descriptions of its sources.
import type { Scope } from '../base/scope.ts';
import type { KeyPlan } from '../table/layout.ts';
import type { TableServer } from '../table/server.ts';
import { planKey, withItems, type KeyedQuery, type KeyOptions } from './key.ts';
import { readSelect, withNamesExpanded, type Select } from './select.ts';
import { askIfAllowed, compareSources, describe, SourceChanged, type Source } from './sources.ts';

export interface QueryPlan {
  /** Undefined if the SQL is not known, or cannot be read. */
  readonly select?: Select | undefined;
  /** Lines up with the query's sources. An item is undefined if the server did not describe it. */
  readonly sources: readonly (Source | undefined)[];
  /** Set if DESCRIBE answered with a 5xx. The source may then exist, although its item in `sources` is undefined. */
  readonly describeError?: Error | undefined;
  /** Undefined if it cannot be told. */
  readonly kind?: 'table' | 'stream' | undefined;
  readonly isAggregate?: boolean;
  /** Undefined if no key was given and none was found. */
  readonly key?: (KeyPlan & Partial<KeyedQuery>) | undefined;
  /** The query to send, if columns had to be added for the key. */
  readonly sql?: string | undefined;
}

/** Each costs a request. */
const MAX_SOURCES = 16;

/** ksqlDB's own aggregate functions, for a server that will not list its functions. */
const AGGREGATE =
  /^(ATTR|AVG|COLLECT_(LIST|SET)|CORRELATION|COUNT(_DISTINCT)?|(EARLIEST|LATEST)_BY_OFFSET|HISTOGRAM|MAX|MIN|STDDEV_SAMP(LE)?|SUM(_LIST)?|TOPK(DISTINCT)?)$/;

export async function planQuery(
  server: TableServer,
  sql: string | undefined,
  options: KeyOptions,
  scope: Scope,
  variables?: Readonly<Record<string, string>>,
): Promise<QueryPlan> {
  const outline = sql === undefined ? undefined : readSelect(withNamesExpanded(sql, variables));
  if (!outline || outline.sources.length > MAX_SOURCES)
    return { sources: [], key: options.key && { key: options.key.map((name) => ({ name })) } };

  const sources: (Source | undefined)[] = [];
  let describeError: Error | undefined;
  for (const { name } of outline.sources)
    sources.push(await describe(server, name, scope, (error) => (describeError = error)));
  const columns = sources.flatMap((source) => source?.fields?.map(({ name }) => name) ?? []);
  const select = readSelect(outline.sql, columns) ?? outline;
  const isAggregate = Boolean(select.groupBy) || (await callsAggregate(server, select.functions, scope));
  const isTable = isAggregate || sources.every((source) => source?.type === 'TABLE');
  const kind = isTable ? 'table' : sources.some((source) => source?.type === 'STREAM') ? 'stream' : undefined;
  const key = planKey(select, sources, isAggregate, options);
  return {
    select,
    sources,
    describeError,
    kind,
    isAggregate,
    key,
    sql: key?.addedItems ? withItems(select, key.addedItems) : undefined,
  };
}

/** Throws SourceChanged unless the plan's sources are still as they were. */
export async function checkSources(
  server: TableServer,
  { select, sources }: QueryPlan,
  scope: Scope,
): Promise<void> {
  for (const [at, before] of sources.entries()) {
    const after = await describe(server, select?.sources[at]?.name ?? '', scope, (error) => {
      if (before) throw error;
    });
    const isSame = before && after ? compareSources(before, after) === 'same' : before === after;
    if (!isSame) throw new SourceChanged();
  }
}

async function callsAggregate(server: TableServer, names: readonly string[], scope: Scope): Promise<boolean> {
  if (names.length === 0) return false;
  if (names.some((name) => AGGREGATE.test(name))) return true;
  // A server can have aggregate functions of its users' making.
  const reply = await askIfAllowed(server, 'SHOW FUNCTIONS;', scope);
  const { functions = [] } = Object(reply) as { functions?: { name: string; type: string }[] };
  return functions.some(({ name, type }) => type === 'AGGREGATE' && names.includes(name.toUpperCase()));
}
