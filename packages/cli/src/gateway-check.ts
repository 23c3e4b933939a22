// What the gateway command finds out at its start. None of it stops the gateway: ksqlDB may come up later.
import { isReadOnly, messageOf, resolveUrl } from '@ksqlkit/core/internal';
import { namedQueries } from '@ksqlkit/gateway/named/named-query.ts';
import { matchColumn } from '@ksqlkit/gateway/inserts/match.ts';
import { createClient, ServerError, type KsqlClient, type SourceDescription } from 'ksqlkit';
import type { GatewayOptions } from 'ksqlkit/gateway';
import type { Output } from './gateway-log.ts';

const TIMEOUT_MS = 10_000;

/** Says whether each node answers, and what one that does makes of the named queries and of `allow.insert`. */
export async function checkUpstream(
  options: GatewayOptions,
  say: Output['say'],
  signal: AbortSignal,
): Promise<void> {
  const { upstream, auth, tls, fetch } = options;
  const urls = [upstream].flat().map(resolveUrl);
  const clients = urls.map((url) =>
    createClient({ url, auth, tls, fetch, retry: false, timeoutMs: TIMEOUT_MS }),
  );
  const closeAll = () => Promise.all(clients.map((client) => client.close()));
  signal.addEventListener('abort', () => void closeAll());
  const tell: Output['say'] = (level, message) => {
    if (!signal.aborted) say(level, message);
  };
  try {
    const answers = await Promise.all(clients.map((client, at) => checkNode(client, urls[at] ?? '', tell)));
    const ksql = clients[answers.indexOf(true)];
    if (ksql) await checkQueries(ksql, options, tell).then(() => checkMatches(ksql, options, tell));
    else if (Object.keys(options.queries ?? {}).length > 0)
      tell('warn', 'The named queries were not checked.');
  } finally {
    await closeAll();
  }
}

async function checkNode(ksql: KsqlClient, url: string, say: Output['say']): Promise<boolean> {
  try {
    say('info', `ksqlDB ${(await ksql.serverInfo()).version} answers at ${url}.`);
    return true;
  } catch (error) {
    const what =
      error instanceof ServerError && error.status < 500 ? 'refuses the gateway' : 'does not answer';
    say('warn', `ksqlDB ${what} at ${url}: ${messageOf(error)}`);
    return false;
  }
}

async function checkQueries(ksql: KsqlClient, { queries, authorize }: GatewayOptions, say: Output['say']) {
  for (const query of namedQueries(queries).values()) {
    const { name, properties, supplied } = query;
    try {
      const { sources } = await ksql.explain(query.sampleSql(), { properties });
      const [source] = query.push ? [] : sources;
      // EXPLAIN plans a pull query as it would a push query, and so misses this.
      if (source && !canBePulled(await ksql.describeSource(source)))
        say(
          'warn',
          `ksqlDB will refuse the query ${name}: no query materializes ${source}, so it needs EMIT CHANGES.`,
        );
      else say('info', `ksqlDB accepts the query ${name}.`);
    } catch (error) {
      const what = error instanceof ServerError && !error.retriable ? 'refuses' : 'could not be asked about';
      say('warn', `ksqlDB ${what} the query ${name}: ${messageOf(error)}`);
    }
    if (supplied.length > 0 && !authorize)
      say('warn', `No one can call ${name}: there is no authorize to supply ${supplied.join(', ')}.`);
  }
}

function canBePulled(source: SourceDescription): boolean {
  return source.type !== 'TABLE' || source.writeQueries.length > 0 || isReadOnly(source);
}

async function checkMatches(ksql: KsqlClient, { allow }: GatewayOptions, say: Output['say']) {
  for (const entry of (allow === 'all' ? undefined : allow?.insert) ?? []) {
    if (typeof entry === 'string' || !entry.match) continue;
    try {
      const { name, type, fields } = await ksql.describeSource(entry.source);
      const columns = fields.map((field) => ({ ...field, kind: field.type }));
      const matched = Object.keys(entry.match).map((column) => matchColumn(columns, column, name));
      if (type === 'TABLE' && !matched.every(({ isKey }) => isKey))
        say(
          'warn',
          `The match for ${name} is not on its key, so a caller can replace another's row by using its key.`,
        );
    } catch (error) {
      say('warn', `Inserts into ${entry.source} will fail: ${messageOf(error)}`);
    }
  }
}
