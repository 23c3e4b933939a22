// The programs that the tests need and npm does not install.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

export function findProgram(name) {
  const folders = [...process.env.PATH.split(delimiter), '/usr/sbin'];
  const found = folders.map((folder) => join(folder, name)).find(existsSync);
  if (!found) throw new Error(`This needs ${name} on PATH.`);
  return found;
}
