// Keeps two runs from applying migrations at once. A run appends a LOCKED event to the record's stream, and
// reads the stream back. The stream has one partition, so all runs agree on whose event came first.
// ksql-migrations looks up only the keys that it knows, so it never sees these events.
import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { NO_ERROR, NO_VERSION, type Entry, type MigrationRecord, type RecordRow } from './record.ts';

const LOCK = 'LOCK';

/** The latest event of the run that holds the lock. A run's id is in `CHECKSUM`, and its host in `NAME`. */
export function lockHolder(events: readonly RecordRow[]): RecordRow | undefined {
  let holder: RecordRow | undefined;
  for (const event of events) {
    if (event.VERSION_KEY === LOCK && (!holder || holder.CHECKSUM === event.CHECKSUM))
      holder = event.STATE === 'LOCKED' ? event : undefined;
  }
  return holder;
}

/** The reason in the last checkpoint of a version's latest attempt, even if that run has released the lock. */
export function lastCheckpoint(events: readonly RecordRow[], version: string): string | undefined {
  const last = events.findLast(({ VERSION }) => VERSION === version);
  return last?.VERSION_KEY === LOCK ? last.ERROR_REASON : undefined;
}

export function releaseLock(record: MigrationRecord, holder: RecordRow): Promise<void> {
  return record.append([{ ...holder, STATE: 'UNLOCKED', COMPLETED_ON: String(Date.now()) }]);
}

export class Lock {
  readonly #record: MigrationRecord;
  readonly #event: RecordRow = {
    VERSION_KEY: LOCK,
    VERSION: '0',
    NAME: `process ${process.pid} on ${hostname()}`,
    STATE: 'LOCKED',
    CHECKSUM: randomUUID(),
    STARTED_ON: String(Date.now()),
    COMPLETED_ON: '',
    PREVIOUS: NO_VERSION,
    ERROR_REASON: NO_ERROR,
  };

  constructor(record: MigrationRecord) {
    this.#record = record;
  }

  /** Asks for the lock, and gives the record's events. Call `release` afterwards, even if this throws. */
  async acquire(): Promise<RecordRow[]> {
    await this.#record.append([this.#event]);
    const isOwn = (event: RecordRow | undefined) => event?.CHECKSUM === this.#event.CHECKSUM;
    const events = await this.#record.readEvents((read) => read.some(isOwn));
    if (!isOwn(lockHolder(events)))
      throw new Error('Another run started at the same time, so this one applied nothing.');
    return events;
  }

  /** Reads all of the table. A scan that fails can end cleanly, but LOCK is the last key, so seeing it proves the rest. */
  readTable(): Promise<RecordRow[]> {
    return this.#record.waitForTable(async (scanned) => {
      if (scanned.some((row) => row.VERSION_KEY === LOCK)) return true;
      // A table that ksql-migrations has only just made misses the events written before its query is listening.
      await this.#record.append([this.#event]);
      return false;
    });
  }

  /** Leaves the reason that `migrate unlock` should record for this version if the process dies now. */
  checkpoint(reason: Pick<Entry, 'VERSION' | 'ERROR_REASON'>): Promise<void> {
    return this.#record.append([{ ...this.#event, ...reason }]);
  }

  release(): Promise<void> {
    return releaseLock(this.#record, this.#event);
  }
}
