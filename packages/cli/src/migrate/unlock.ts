// Clears what a run that died left behind: its lock, and a version that is still RUNNING.
import { printLine } from '../output.ts';
import { lastCheckpoint, lockHolder, releaseLock } from './lock.ts';
import { splitReason } from './progress.ts';
import { finished, type MigrationRecord } from './record.ts';
import { latestEntries } from './status.ts';

export async function unlock(record: MigrationRecord): Promise<void> {
  const contents = await record.read();
  const holder = lockHolder(contents.events);
  const latest = [...latestEntries(contents)].sort(([a], [b]) => a - b).at(-1)?.[1];
  if (latest?.STATE === 'RUNNING') {
    const reason =
      lastCheckpoint(contents.events, latest) ?? 'The run died. Any of its statements may have run.';
    const failed = { ...finished(latest, 'ERROR'), ERROR_REASON: reason };
    await record.save(failed);
    await record.waitForEntry(failed);
    printLine(`Version ${failed.VERSION} is now recorded as failed. ${splitReason(reason).reason}`);
    printLine('Check what ran, and then run ksqlkit migrate up.');
  } else if (!holder) {
    printLine('No run is under way, so there is nothing to clear.');
  }
  if (holder) {
    await releaseLock(record, holder);
    printLine(`Released the lock of ${holder.NAME}.`);
  }
}
