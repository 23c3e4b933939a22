// An ESLint rule that keeps imports going one way. Imports of types count, which is why the usual plugins will not do.
import { readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const packages = fileURLToPath(new URL('../packages', import.meta.url));

/**
 * Each package's folders, from the bottom. A folder imports from those below it, never from one beside it.
 * A file that is in no folder is at the top, unless it is listed.
 */
const LAYERS = {
  core: [
    ['base'],
    ['values', 'replies'],
    ['sql', 'view'],
    ['transport'],
    ['session'],
    ['query', 'insert', 'admin'],
    ['table'],
    ['follow'],
    ['live'],
    ['client'],
  ],
  gateway: [
    ['api.ts'],
    ['base'],
    ['admission', 'upstream', 'response'],
    ['policy', 'named'],
    ['rows'],
    ['share', 'inserts'],
    ['routes'],
    ['node', 'tunnel'],
  ],
};
/** Inserts check rows against the description of their source, and look for a table on its topic. */
const SIDEWAYS = { insert: ['admin/describe.ts', 'admin/listings.ts'] };
const CORE_ENTRIES = ['@ksqlkit/core', '@ksqlkit/core/internal'];

function locate(file) {
  const [name, , ...path] = relative(packages, file).split(/[\\/]/);
  const layers = LAYERS[name] ?? [];
  const listed = layers.findIndex((names) => names.includes(path[0]));
  const isTop = listed < 0 && path.length === 1;
  return { name, folder: path[0], path: path.join('/'), layer: isTop ? layers.length : listed, isTop };
}

function violation(from, specifier) {
  if (specifier.startsWith('@ksqlkit/core') && !CORE_ENTRIES.includes(specifier))
    return `Reach the core through ${CORE_ENTRIES.join(' or ')}.`;
  const here = locate(from);
  if (here.name === 'core' && /^(@ksqlkit\/|ksqlkit\b)/.test(specifier))
    return 'The core imports its own files by path, and no other package.';
  if (here.name === 'gateway' && /^(@ksqlkit\/gateway|ksqlkit\b)/.test(specifier))
    return 'The gateway imports its own files by path.';
  if (!specifier.startsWith('.')) return undefined;
  const file = resolve(dirname(from), specifier);
  const there = locate(file);
  if (there.name !== here.name) return `Reach ${there.name} through its entry, not by path.`;
  if (here.name in LAYERS && here.folder !== there.folder && !SIDEWAYS[here.folder]?.includes(there.path)) {
    if (here.layer < 0 || there.layer < 0)
      return `A new folder of the ${here.name} needs a place among the layers.`;
    if (there.layer >= here.layer && !here.isTop)
      return `${here.folder} cannot import from ${there.folder}, which is not below it.`;
  }
  const circle = pathBetween(file, from, new Set());
  return circle && `This import closes a circle: ${circle.map((each) => locate(each).path).join(' → ')}.`;
}

function pathBetween(start, goal, seen) {
  if (start === goal) return [goal];
  if (seen.has(start)) return undefined;
  seen.add(start);
  for (const next of importsOf(start)) {
    const rest = pathBetween(next, goal, seen);
    if (rest) return [start, ...rest];
  }
  return undefined;
}

function importsOf(file) {
  try {
    const found = readFileSync(file, 'utf8').matchAll(/(?:from |import[ (])'(\.[^']+)'/g);
    return Array.from(found, ([, specifier]) => resolve(dirname(file), specifier));
  } catch {
    return []; // The type check reports a file that is missing.
  }
}

export const oneWay = {
  meta: { type: 'problem' },
  create(context) {
    const check = ({ source }) => {
      const message = typeof source?.value === 'string' && violation(context.filename, source.value);
      if (message) context.report({ node: source, message });
    };
    return {
      'ImportDeclaration, ImportExpression, TSImportType, ExportNamedDeclaration, ExportAllDeclaration':
        check,
    };
  },
};
