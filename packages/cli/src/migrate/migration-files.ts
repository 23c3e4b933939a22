// The migration files in a folder: their names, numbers and checksums.
import { UsageError } from '@ksqlkit/core';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readBytes } from '../files.ts';
import { warn } from '../output.ts';

export const MIGRATION_NAME = /^V(\d{6})__(.+)\.sql$/;
export const MAX_VERSION = 999_999;

/** Hidden files, and the copies that editors and merge tools leave. */
const LEFTOVER = /^[.#]|(~|\.(bak|orig|swp|tmp))$/;
/** Has a number or a migration's prefix, so its author expects it to be applied. */
const MEANT_AS_MIGRATION = /^\s*v?[_-]?\d.*\.k?sql\b|^v\d+_|V\d{6}__.+\.sql/i;

export interface Migration {
  readonly version: number;
  /** From the file's name, with spaces for underscores. */
  readonly name: string;
  readonly path: string;
  readonly bytes: Buffer;
  readonly checksum: string;
}

export function md5(content: Buffer | string): string {
  return createHash('md5').update(content).digest('hex');
}

/** The migrations in order. Throws if a file is misnamed, or two have the same number. */
export function readMigrations(folder: string): Migration[] {
  if (!existsSync(folder)) {
    throw new UsageError(
      `There is no folder ${folder}. Start one with ksqlkit migrate new NAME, or name the project with --dir.`,
    );
  }
  const migrations: Migration[] = [];
  const problems = [];
  for (const file of readdirSync(folder).sort()) {
    const path = join(folder, file);
    if (LEFTOVER.test(file) || statSync(path, { throwIfNoEntry: false })?.isDirectory()) continue;
    const [, digits, name] = MIGRATION_NAME.exec(file) ?? [];
    const version = Number(digits);
    const last = migrations.at(-1);
    if (name && version === last?.version) {
      problems.push(
        `${last.path} and ${path} have the same number. Renumber the one that is not yet applied.`,
      );
    } else if (name && version > 0) {
      const bytes = readBytes(`the migration ${path}`, path);
      migrations.push({ version, name: name.replaceAll('_', ' '), path, bytes, checksum: md5(bytes) });
    } else if (MEANT_AS_MIGRATION.test(file)) {
      problems.push(
        `${path} is misnamed. A migration is named like V000001__Add_users.sql: V, six digits from 000001, ` +
          'two underscores, a name and .sql.',
      );
    } else if (/\.k?sql$/i.test(file)) {
      warn(`${path} is ignored, because it is not named like V000001__Add_users.sql.`);
    }
  }
  if (problems.length > 0) throw new Error(problems.join('\n'));
  return migrations;
}

/** Makes the next migration file, which is empty, and gives its path. */
export function createMigration(folder: string, name: string): string {
  const safeName = name
    .replace(/\.sql$/i, '')
    .trim()
    .replace(/[\s/\\:*?"<>|\p{Cc}]/gu, '_');
  if (!safeName) throw new UsageError('Name the migration: ksqlkit migrate new Add_users.');
  mkdirSync(folder, { recursive: true });
  const version = (readMigrations(folder).at(-1)?.version ?? 0) + 1;
  if (version > MAX_VERSION) throw new Error(`${folder} has reached the last number, ${MAX_VERSION}.`);
  const path = join(folder, `V${String(version).padStart(6, '0')}__${safeName}.sql`);
  writeFileSync(path, '', { flag: 'wx' });
  return path;
}

/** Says how a file differs from the one with `checksum`, if the difference is one that an editor or Git makes. */
export function invisibleChange({ bytes }: Migration, checksum: string): string | undefined {
  // Latin-1 maps each byte to one character, so this works on any encoding but UTF-16.
  const text = bytes.toString('latin1');
  const matches = (variant: string) => md5(Buffer.from(variant, 'latin1')) === checksum;
  const endings = Object.entries({ LF: '\n', CRLF: '\r\n', CR: '\r' });
  const withEnding = (variant: string, ending: string) => variant.replace(/\r\n?|\n/g, ending);
  const [applied] = endings.find(([, ending]) => matches(withEnding(text, ending))) ?? [];
  if (applied) {
    return (
      `Only its line endings differ: it was applied with ${applied}. Convert it back. If Git changed them, add ` +
      `"*.sql text eol=${applied === 'CRLF' ? 'crlf' : 'lf'}" to .gitattributes.`
    );
  }
  const BOM = '\xEF\xBB\xBF';
  const bare = text.replace(/^\xEF\xBB\xBF|\r?\n$/g, '');
  const variants = [bare, `${bare}\n`, BOM + bare, `${BOM}${bare}\n`];
  if (variants.some((variant) => endings.some(([, ending]) => matches(withEnding(variant, ending)))))
    return 'Only its byte-order mark, last line break or line endings differ. Restore it.';
  return undefined;
}
