// How the builds and the tests resolve imports.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const root = new URL('../', import.meta.url);
const read = (file) => JSON.parse(readFileSync(new URL(file, root), 'utf8'));
const { paths } = read('tsconfig.json').compilerOptions;

/** They are written once, as `paths` in tsconfig.json. */
export const aliases = Object.entries(paths).map(([name, [target]]) => ({
  find: new RegExp(`^${name.replace('*', '(.*)')}$`),
  replacement: fileURLToPath(new URL(target, root)).replace('*', '$1'),
}));

/** A rollup plugin that resolves the aliases to their source. */
export const workspace = {
  name: 'workspace',
  resolveId(id) {
    const alias = aliases.find(({ find }) => find.test(id));
    return alias && id.replace(alias.find, alias.replacement);
  },
};

const manifest = read('package.json');
const packages = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
export const external = (id) =>
  id.startsWith('node:') || packages.some((name) => `${id}/`.startsWith(`${name}/`));
