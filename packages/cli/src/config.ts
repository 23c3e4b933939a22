// Loads the gateway's options from the files that `--config` and `--queries` name.
import { UsageError } from '@ksqlkit/core';
import { isRecord, messageOf } from '@ksqlkit/core/internal';
import type { GatewayOptions } from 'ksqlkit/gateway';
import { readFileSync, realpathSync } from 'node:fs';
import Module from 'node:module';
import { pathToFileURL } from 'node:url';
import { readNamedFile } from './files.ts';

export type Config = Partial<GatewayOptions>;

export const configFlags = {
  config: { value: 'FILE', help: "A module whose default export is the gateway's options" },
  queries: { value: 'FILE', help: 'A JSON file of named queries' },
} as const;

/** The queries of `--queries` are added to those of `--config`, and replace any of the same name. */
export async function loadConfig(flags: { config?: string; queries?: string }): Promise<Config> {
  const config = flags.config === undefined ? {} : await readConfig(flags.config);
  if (flags.queries === undefined) return config;
  const queries = readObject('--queries', flags.queries, 'queries by name') as Config['queries'];
  return { ...config, queries: { ...config.queries, ...queries } };
}

function readObject(flag: string, path: string, what: string): Record<string, unknown> {
  const text = readNamedFile(flag, path);
  try {
    const json: unknown = JSON.parse(text);
    if (!isRecord(json)) throw new Error('it holds no object');
    return json;
  } catch (cause) {
    throw new UsageError(`${path} is not a JSON object of ${what}: ${messageOf(cause)}`, { cause });
  }
}

async function readConfig(path: string): Promise<Config> {
  if (/\.json$/i.test(path)) return readObject('--config', path, 'options');
  // Node would import any file as UTF-8 and silently garble its SQL, so the encoding is checked first.
  const text = readNamedFile('--config', path);
  const url = pathToFileURL(realpathSync(path)).href;
  let config: unknown;
  try {
    const isUtf16 = readFileSync(path).includes(0);
    if (isUtf16) substituteSource(url, text);
    config = await ((await import(url)) as { default?: unknown }).default;
  } catch (cause) {
    const unknownKind = (cause as NodeJS.ErrnoException | undefined)?.code === 'ERR_UNKNOWN_FILE_EXTENSION';
    const hint = unknownKind ? ' Name it .mjs. TypeScript needs Node 22.18 or later.' : '';
    throw new UsageError(`${path} cannot be loaded: ${messageOf(cause)}${hint}`, { cause });
  }
  if (isRecord(config)) return config;
  throw new UsageError(`${path} must have the options as its default export: export default { … }.`);
}

/** Makes Node use `source` as the text of the module at `url`. The module's own imports resolve as usual. */
function substituteSource(url: string, source: string): void {
  const { register } = Module as Partial<typeof Module>;
  if (!register || !/\.m?js$/.test(url)) throw new Error('it is UTF-16. Save it as UTF-8.');
  const loaded = JSON.stringify({ format: 'module', source, shortCircuit: true });
  const hook = `export const load = (url, context, next) => url === ${JSON.stringify(url)} ? ${loaded} : next(url, context);`;
  register(`data:text/javascript,${encodeURIComponent(hook)}`);
}
