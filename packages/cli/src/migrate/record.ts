// The record of applied migrations, kept in ksqlDB in the form that ksql-migrations uses: a stream of events
// on one partition, and a table of the latest event for each key. The keys are each version, and CURRENT.
import { ServerError, UsageError } from '@ksqlkit/core';
import { classifyError, tokenize, tokenValue } from '@ksqlkit/core/internal';
import { sql, type KsqlClient, type Sql } from 'ksqlkit';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { errorMessage } from '../errors.ts';
import { listSources } from '../sources.ts';
import { TIMEOUT_MS, type Project } from './project.ts';

// prettier-ignore
const COLUMNS = [
  'VERSION', 'NAME', 'STATE', 'CHECKSUM', 'STARTED_ON', 'COMPLETED_ON', 'PREVIOUS', 'ERROR_REASON',
] as const;

/** What is recorded of one attempt at a version. `STATE` is RUNNING, MIGRATED or ERROR, and times are epoch ms. */
export type Entry = Readonly<Record<(typeof COLUMNS)[number], string>>;
export type RecordRow = Entry & { readonly VERSION_KEY: string };

export const CURRENT = 'CURRENT';
/** The key of the events that lock.ts writes. */
export const LOCK = 'LOCK';
/** The `PREVIOUS` of the first version. */
export const NO_VERSION = '<none>';
/** The `ERROR_REASON` of an attempt that has not failed. */
export const NO_ERROR = 'N/A';

const POLL_MS = 250;
const ATTEMPTS = 5;

/** Kafka deletes the oldest events first. So if any event with this row's key is left, the row must be one of them. */
function includesRow(events: readonly RecordRow[], row: RecordRow): boolean {
  const sameKey = events.filter(({ VERSION_KEY }) => VERSION_KEY === row.VERSION_KEY);
  return sameKey.length === 0 || sameKey.some((event) => isDeepStrictEqual(event, row));
}

export function finished(entry: Entry, state: 'MIGRATED' | 'ERROR'): Entry {
  return { ...entry, STATE: state, COMPLETED_ON: String(Date.now()) };
}

export class MigrationRecord {
  readonly stream: string;
  readonly table: string;
  readonly #ksql: KsqlClient;
  readonly #config: Project['config'];

  constructor(ksql: KsqlClient, config: Project['config']) {
    this.#ksql = ksql;
    this.#config = config;
    this.stream = identifier(this.#configuredName('stream'));
    this.table = identifier(this.#configuredName('table'));
  }

  /** Reads whichever of the table and the stream exist. The stream is read last, so it is never the older. */
  async read(): Promise<{ exists: boolean; rows: RecordRow[]; events: RecordRow[] }> {
    const sources = await listSources(this.#ksql);
    const rows = sources.has(this.table) ? await this.#select(this.table) : [];
    const newest = rows.filter(({ VERSION_KEY }) => VERSION_KEY === CURRENT || VERSION_KEY === LOCK);
    const isComplete = (events: RecordRow[]) => newest.every((row) => includesRow(events, row));
    const events = sources.has(this.stream) ? await this.readEvents(isComplete) : [];
    return { exists: sources.has(this.table) && sources.has(this.stream), rows, events };
  }

  /**
   * The events in order, less the old ones that Kafka has deleted. A pull query on a stream sometimes ends
   * cleanly before its last rows, so it is repeated until `isComplete` accepts the result.
   */
  async readEvents(isComplete: (events: RecordRow[]) => boolean): Promise<RecordRow[]> {
    for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
      const events = await this.#select(this.stream);
      if (isComplete(events)) return events;
    }
    throw new Error(`The stream ${this.stream} does not show its latest events.`);
  }

  /** Reads the table, which trails the stream, until `isReady` accepts its rows. */
  async waitForTable(isReady: (rows: RecordRow[]) => boolean | Promise<boolean>): Promise<RecordRow[]> {
    const deadline = Date.now() + TIMEOUT_MS;
    while (Date.now() < deadline) {
      const rows = await this.#select(this.table);
      if (await isReady(rows)) return rows;
      await sleep(POLL_MS);
    }
    throw new Error(
      `The table ${this.table} does not show what was written to ${this.stream}. ` +
        'Check its query with ksqlkit query "SHOW QUERIES".',
    );
  }

  /** ksql-migrations reads only the table, so a run is not over until the table shows its last entry. */
  async waitForEntry({ VERSION, COMPLETED_ON }: Entry): Promise<void> {
    await this.waitForTable((rows) =>
      rows.some((row) => row.VERSION_KEY === VERSION && row.COMPLETED_ON === COMPLETED_ON),
    );
  }

  /** Records a change of a version's state. */
  save(entry: Entry): Promise<void> {
    return this.append([CURRENT, entry.VERSION].map((key) => ({ ...entry, VERSION_KEY: key })));
  }

  async append(rows: readonly RecordRow[]): Promise<void> {
    await this.#ksql.insertInto(this.stream, rows).catch((cause: unknown) => {
      throw new Error(`Could not write to ${this.stream}: ${errorMessage(cause)}`, { cause });
    });
  }

  async createStream(): Promise<void> {
    const replicas = this.#config.get('ksql.migrations.topic.replicas');
    if (replicas !== undefined && !/^[1-9]\d{0,3}$/.test(replicas))
      throw new UsageError(`ksql.migrations.topic.replicas must be a whole number, not ${replicas}.`);
    const replication = sql.unsafe(replicas ? `, REPLICAS=${replicas}` : '');
    await this.#create(sql`CREATE STREAM IF NOT EXISTS ${sql.id(this.stream)}
      (VERSION_KEY STRING KEY, ${columnList((column) => `${column} STRING`)})
      WITH (KAFKA_TOPIC=${await this.#topic('stream')}, VALUE_FORMAT='JSON', PARTITIONS=1${replication})`);
  }

  /**
   * Call this only while holding the lock. If a node gets this statement twice at once, the two compete for the
   * query's state directory, and the query can fail to start on that node until it is restarted.
   */
  async createTable(): Promise<void> {
    await this.#create(sql`CREATE TABLE IF NOT EXISTS ${sql.id(this.table)}
      WITH (KAFKA_TOPIC=${await this.#topic('table')})
      AS SELECT VERSION_KEY, ${columnList((column) => `LATEST_BY_OFFSET(${column}) AS ${column}`)}
      FROM ${sql.id(this.stream)} GROUP BY VERSION_KEY`);
  }

  async #topic(kind: 'stream' | 'table'): Promise<string> {
    return (
      this.#config.get(`ksql.migrations.${kind}.topic.name`) ??
      `${(await this.#ksql.serverInfo()).ksqlServiceId}ksql_${this.#configuredName(kind)}`
    );
  }

  /** When two first runs send DDL at once, ksqlDB fails one of them. IF NOT EXISTS makes a retry safe. */
  async #create(statement: Sql): Promise<void> {
    for (let attempt = 1; ; attempt++) {
      try {
        // From the earliest offset, or the table would miss the events written while its query starts.
        await this.#ksql.executeStatement(statement, { properties: { 'auto.offset.reset': 'earliest' } });
        return;
      } catch (cause) {
        if (attempt === ATTEMPTS || !(cause instanceof ServerError) || cause.code !== 'server_error')
          throw new Error(`Could not create the migration record: ${errorMessage(cause)}`, { cause });
        await sleep(attempt * POLL_MS * (1 + Math.random()));
      }
    }
  }

  async #select(source: string): Promise<RecordRow[]> {
    const query = sql<RecordRow>`SELECT VERSION_KEY, ${columnList((column) => column)} FROM ${sql.id(source)}`;
    const { rows } = await this.#ksql.executeQuery(query, { maxRows: Infinity }).catch((cause: unknown) => {
      const reason =
        classifyError(cause).kind === 'not queryable'
          ? 'the query that fills it is not running on this node. See ksqlkit query "SHOW QUERIES EXTENDED".'
          : errorMessage(cause);
      throw new Error(`Could not read the migration record in ${source}: ${reason}`, { cause });
    });
    return rows;
  }

  #configuredName(kind: 'stream' | 'table'): string {
    const fallback = kind === 'stream' ? 'MIGRATION_EVENTS' : 'MIGRATION_SCHEMA_VERSIONS';
    return this.#config.get(`ksql.migrations.${kind}.name`) ?? fallback;
  }
}

function columnList(toSql: (column: string) => string): Sql {
  return sql.unsafe(COLUMNS.map(toSql).join(', '));
}

/** ksql-migrations puts a configured name into SQL as it is, so it is upper-cased unless it has quotes. */
function identifier(text: string): string {
  const [token, ...more] = tokenize(text);
  if (token && more.length === 0 && /^(word|quoted)$/.test(token.kind)) return tokenValue(token);
  throw new UsageError(`${text}, in ksql-migrations.properties, is not a name for a stream or table.`);
}
