// Divides the core into chunks. A user's bundler keeps each of our files in one piece, so code that a page loads on
// demand must not share a file with code that it loads at once.
import { basename, resolve } from 'node:path';

const core = (file) => resolve('packages/core/src', file);

/** What a page with a read client and named queries imports. */
const READ_CLIENT = ['client/read-client.ts', 'client/live-table.ts', 'query/named.ts', 'transport/fetch.ts'];
/** Bundlers drop whole files best, so the code that needs ky and valibot is kept apart too. */
const FULL_CLIENT =
  /core.src.(admin.|insert.|client.(client|preload)|session.(request-reply|ksql|oauth)|replies.shape)/;

/** The modules that `roots` import statically, at any depth, and the roots themselves. */
function withImports(roots, getModuleInfo) {
  const ids = new Set(roots);
  for (const id of ids) for (const imported of getModuleInfo(id).importedIds) ids.add(imported);
  return ids;
}

/** For rollup's `manualChunks`. Code that is loaded on demand is named after the parts that need it. */
export function coreChunk(id, { getModuleInfo }) {
  const atOnce = withImports(READ_CLIENT.map(core), getModuleInfo);
  if (atOnce.has(id)) return 'read-client';
  const onDemand = new Set([...atOnce].flatMap((each) => getModuleInfo(each).dynamicallyImportedIds));
  const parts = [...onDemand].filter((part) => withImports([part], getModuleInfo).has(id));
  if (parts.length > 0) return parts.map((part) => basename(part, '.ts')).join('-');
  return FULL_CLIENT.test(id) ? 'full-client' : undefined;
}
