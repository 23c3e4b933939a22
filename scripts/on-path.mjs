import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

/** The browsers are the system's own. A missing one is an error, never a skipped test. */
export function onPath(...names) {
  const found = names
    .flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)))
    .find(existsSync);
  if (!found)
    throw new Error(
      `This needs ${names.join(' or ')} on PATH. On Debian: apt-get install chromium firefox-esr`,
    );
  return found;
}
