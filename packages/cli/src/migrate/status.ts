// Compares the migration files with the record.
import { lockHolder } from './lock.ts';
import { invisibleChange, type Migration } from './migration-files.ts';
import { CURRENT, NO_VERSION, type Entry, type RecordRow } from './record.ts';

export interface VersionStatus {
  readonly version: number;
  readonly state: 'applied' | 'pending' | 'running' | 'failed' | 'changed' | 'missing' | 'out of order';
  readonly file?: Migration;
  readonly entry?: Entry;
  /** For a file that is not applied: its last failure, even if it had another number then. */
  readonly failed?: Entry;
}

export interface Status {
  /** In order. */
  readonly versions: readonly VersionStatus[];
  /** The last version that was applied, or 0. */
  readonly latest: number;
  /** What must be put right before anything more is applied. */
  readonly problems: readonly string[];
  readonly warnings: readonly string[];
  /** Says that another run is under way or has died, if so. */
  readonly busy: string | undefined;
}

export interface RecordContents {
  readonly rows: readonly RecordRow[];
  readonly events: readonly RecordRow[];
}

/** The latest entry of each version. Events override table rows. CURRENT overrides its version's row, because it is written first. */
export function latestEntries({ rows, events }: RecordContents): Map<number, Entry> {
  const byKey = new Map([...rows, ...events].map((row) => [row.VERSION_KEY, row]));
  const isVersion = ({ VERSION_KEY }: RecordRow) => /^\d+$/.test(VERSION_KEY);
  const current = byKey.get(CURRENT);
  const entries = [...[...byKey.values()].filter(isVersion), ...(current ? [current] : [])];
  return new Map(entries.map((entry) => [Number(entry.VERSION), entry]));
}

/** CURRENT, if a run died after writing it and before writing the same entry under its version. */
export function halfWrittenEntry({ rows, events }: RecordContents): Entry | undefined {
  const find = (key: string) => [...rows, ...events].findLast(({ VERSION_KEY }) => VERSION_KEY === key);
  const current = find(CURRENT);
  return current && find(current.VERSION)?.STATE !== current.STATE ? current : undefined;
}

export function statusOf(files: readonly Migration[], contents: RecordContents): Status {
  const entries = latestEntries(contents);
  const applied = [...entries.values()].filter(({ STATE }) => STATE === 'MIGRATED');
  const latest = Math.max(0, ...applied.map(({ VERSION }) => Number(VERSION)));
  const numbers = new Set([...files.map(({ version }) => version), ...entries.keys()]);
  const pending = files.filter(({ version }) => version > latest);
  const versions = [...numbers]
    .sort((a, b) => a - b)
    .map((version) => {
      const file = files.find((each) => each.version === version);
      const entry = entries.get(version);
      const failed = file && version > latest ? failureOf(file, entry, pending, contents) : undefined;
      return { version, file, entry, failed, state: stateOf(file, entry, version < latest) };
    });

  const lost = [...entries.values()]
    .filter(({ PREVIOUS }) => PREVIOUS !== NO_VERSION && entries.get(Number(PREVIOUS))?.STATE !== 'MIGRATED')
    .map(
      ({ VERSION, PREVIOUS }) =>
        `The record is incomplete: version ${VERSION} came after ${PREVIOUS}, which it does not show as applied.`,
    );
  return {
    versions,
    latest,
    problems: lost.length > 0 ? lost : versions.flatMap((version) => problemOf(version, latest) ?? []),
    warnings: versions.flatMap(({ version, state, file }, at) => {
      const expected = (versions[at - 1]?.version ?? 0) + 1;
      if (!file || state !== 'pending' || version === expected) return [];
      const gap = version === expected + 1 ? `version ${expected}` : `versions ${expected} to ${version - 1}`;
      return `The numbers have a gap: there is no ${gap} before ${file.path}. Once that is applied, the gap cannot be filled.`;
    }),
    busy: busyMessage(contents, versions),
  };
}

function failureOf(
  file: Migration,
  own: Entry | undefined,
  pending: readonly Migration[],
  { rows, events }: RecordContents,
): Entry | undefined {
  /** The file that an entry was made for, if that has been given another number since. */
  const renumbered = ({ NAME, VERSION }: Entry) => {
    const named = pending.filter(({ name }) => name === NAME);
    return named.some(({ version }) => version === Number(VERSION)) ? undefined : named[0];
  };
  if (own && !renumbered(own)) return own;
  const last = [...rows, ...events].findLast(
    (row) => row.VERSION_KEY === row.VERSION && row.NAME === file.name,
  );
  return last?.STATE === 'ERROR' && renumbered(last) === file ? last : undefined;
}

function stateOf(
  file: Migration | undefined,
  entry: Entry | undefined,
  isLaterApplied: boolean,
): VersionStatus['state'] {
  if (entry?.STATE === 'MIGRATED')
    return !file ? 'missing' : file.checksum === entry.CHECKSUM ? 'applied' : 'changed';
  if (file && isLaterApplied) return 'out of order';
  if (!entry) return 'pending';
  return entry.STATE === 'RUNNING' && !isLaterApplied ? 'running' : 'failed';
}

function problemOf({ version, state, file, entry }: VersionStatus, latest: number): string | undefined {
  if (state === 'missing' && entry) {
    const name = `V${String(version).padStart(6, '0')}__${entry.NAME.replaceAll(' ', '_')}.sql`;
    return `${name} was applied, but the file is missing. Restore it.`;
  }
  if (state === 'changed' && file && entry) {
    const advice =
      invisibleChange(file, entry.CHECKSUM) ??
      (file.name === entry.NAME
        ? 'Restore it, and put the change in a new migration.'
        : `Version ${version} was applied as "${entry.NAME}". If this is another migration, renumber it.`);
    return `${file.path} has changed since it was applied. ${advice}`;
  }
  if (state === 'out of order' && file)
    return `${file.path} is not applied, but the later version ${latest} is. Give it a higher number, or remove it.`;
  return undefined;
}

function busyMessage({ events }: RecordContents, versions: readonly VersionStatus[]): string | undefined {
  const holder = lockHolder(events);
  const running = versions.find(({ state }) => state === 'running');
  const since = (holder ?? running?.entry)?.STARTED_ON;
  if (since === undefined) return undefined;
  const who = holder ? holder.NAME : 'perhaps by ksql-migrations';
  const at = running ? ` It is at ${running.file?.path ?? `version ${running.version}`}.` : '';
  return (
    `Another run is under way or has died: ${who}, started ${timeText(since)}.${at} ` +
    'If it has died, clear it with ksqlkit migrate unlock.'
  );
}

/** A time of the record, in UTC and to the second. */
export function timeText(epochMs: string): string {
  return /^\d{1,15}$/.test(epochMs) ? new Date(Number(epochMs)).toISOString().replace(/\.\d+/, '') : '';
}
