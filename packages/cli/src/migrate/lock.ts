// Keeps two runs from applying migrations at once. A run appends a LOCKED event to the record's stream, and
// reads the stream back. The stream has one partition, so all runs agree on whose event came first.
// ksql-migrations looks up only the keys that it knows, so it never sees these events.
import { randomUUID } from 'node:crypto';
import { hostname } from 'node:os';
import { LOCK, NO_ERROR, NO_VERSION, type Entry, type MigrationRecord, type RecordRow } from './record.ts';

/** The latest event of the run that holds the lock. A run's id is in `CHECKSUM`, and its host in `NAME`. */
export function lockHolder(events: readonly RecordRow[]): RecordRow | undefined {
  let holder: RecordRow | undefined;
  for (const event of events) {
    if (event.VERSION_KEY === LOCK && (!holder || holder.CHECKSUM === event.CHECKSUM))
      holder = event.STATE === 'LOCKED' ? event : undefined;
  }
  return holder;
}

/** The reason in an attempt's last checkpoint, even if that run has released the lock. */
export function lastCheckpoint(events: readonly RecordRow[], attempt: Entry): string | undefined {
  return events.findLast(
    ({ VERSION_KEY, VERSION, STARTED_ON }) =>
      VERSION_KEY === LOCK && VERSION === attempt.VERSION && STARTED_ON === attempt.STARTED_ON,
  )?.ERROR_REASON;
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

  /**
   * Reads all of the table. A scan that fails can end cleanly. But it returns keys in byte order, and LOCK sorts
   * last, so a result that has LOCK is complete.
   */
  readTable(): Promise<RecordRow[]> {
    return this.#record.waitForTable(async (scanned) => {
      if (scanned.some((row) => row.VERSION_KEY === LOCK)) return true;
      // A table that ksql-migrations has only just made misses the events written before its query is listening.
      await this.#record.append([this.#event]);
      return false;
    });
  }

  /** Leaves the reason that `migrate unlock` should record for this attempt if the process dies now. */
  checkpoint({ VERSION, STARTED_ON }: Entry, reason: string): Promise<void> {
    return this.#record.append([{ ...this.#event, VERSION, STARTED_ON, ERROR_REASON: reason }]);
  }

  release(): Promise<void> {
    return releaseLock(this.#record, this.#event);
  }
}
