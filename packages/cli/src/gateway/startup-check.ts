// Checks the gateway's configuration against ksqlDB at startup. Failures are only logged, as ksqlDB may come up later.
import { isReadOnly, resolveUrl } from '@ksqlkit/core/internal';
import { namedQueries } from '@ksqlkit/gateway/named/named-query.ts';
import { matchColumn } from '@ksqlkit/gateway/inserts/match.ts';
import { createClient, ServerError, type KsqlClient, type SourceDescription } from 'ksqlkit';
import type { GatewayOptions } from 'ksqlkit/gateway';
import { errorMessage } from '../errors.ts';
import { explainNamed } from '../explain.ts';
import type { Logger } from './logger.ts';

type Log = Logger['message'];

const TIMEOUT_MS = 10_000;

/** Logs whether each node answers. Then checks the named queries and `allow.insert` on the first that does. */
export async function checkUpstream(options: GatewayOptions, log: Log, signal: AbortSignal): Promise<void> {
  const { upstream, auth, tls, fetch } = options;
  const urls = [upstream].flat().map(resolveUrl);
  const clients = urls.map((url) =>
    createClient({ url, auth, tls, fetch, retry: false, timeoutMs: TIMEOUT_MS }),
  );
  const closeAll = () => Promise.all(clients.map((client) => client.close()));
  signal.addEventListener('abort', () => void closeAll());
  const logUnlessStopped: Log = (level, message) => {
    if (!signal.aborted) log(level, message);
  };
  try {
    const answers = await Promise.all(
      clients.map((client, at) => checkNode(client, urls[at] ?? '', logUnlessStopped)),
    );
    const ksql = clients[answers.indexOf(true)];
    if (ksql)
      await checkQueries(ksql, options, logUnlessStopped).then(() =>
        checkMatches(ksql, options, logUnlessStopped),
      );
    else if (Object.keys(options.queries ?? {}).length > 0)
      logUnlessStopped('warn', 'The named queries were not checked.');
  } finally {
    await closeAll();
  }
}

async function checkNode(ksql: KsqlClient, url: string, log: Log): Promise<boolean> {
  try {
    log('info', `ksqlDB ${(await ksql.serverInfo()).version} answers at ${url}.`);
    return true;
  } catch (error) {
    const what =
      error instanceof ServerError && error.status < 500 ? 'refuses the gateway' : 'does not answer';
    log('warn', `ksqlDB ${what} at ${url}: ${errorMessage(error)}`);
    return false;
  }
}

async function checkQueries(ksql: KsqlClient, { queries, authorize }: GatewayOptions, log: Log) {
  for (const query of namedQueries(queries).values()) {
    const { name, supplied } = query;
    try {
      const { sources } = await explainNamed(ksql, query);
      const [source] = query.push ? [] : sources;
      // EXPLAIN plans a pull query as a push query, so it accepts one on a table that cannot be pulled.
      if (source && !canBePulled(await ksql.describeSource(source)))
        log(
          'warn',
          `ksqlDB will refuse the query ${name}: no query materializes ${source}, so it needs EMIT CHANGES.`,
        );
      else log('info', `ksqlDB accepts the query ${name}.`);
    } catch (error) {
      const what = error instanceof ServerError && !error.retriable ? 'refuses' : 'could not be asked about';
      log('warn', `ksqlDB ${what} the query ${name}: ${errorMessage(error)}`);
    }
    if (supplied.length > 0 && !authorize)
      log('warn', `No one can call ${name}: there is no authorize to supply ${supplied.join(', ')}.`);
  }
}

function canBePulled(source: SourceDescription): boolean {
  return source.type !== 'TABLE' || source.writeQueries.length > 0 || isReadOnly(source);
}

async function checkMatches(ksql: KsqlClient, { allow }: GatewayOptions, log: Log) {
  for (const entry of (allow === 'all' ? undefined : allow?.insert) ?? []) {
    if (typeof entry === 'string' || !entry.match) continue;
    try {
      const { name, type, fields } = await ksql.describeSource(entry.source);
      const columns = fields.map((field) => ({ ...field, kind: field.type }));
      const matched = Object.keys(entry.match).map((column) => matchColumn(columns, column, name));
      if (type === 'TABLE' && !matched.every(({ isKey }) => isKey))
        log(
          'warn',
          `The match for ${name} is not on its key, so a caller can replace another's row by using its key.`,
        );
    } catch (error) {
      log('warn', `Inserts into ${entry.source} will fail: ${errorMessage(error)}`);
    }
  }
}
