import { Linter } from 'eslint';
import { resolve } from 'node:path';
import typescript from 'typescript-eslint';
import { expect, test } from 'vitest';
import { oneWay } from '../scripts/lint-layers.mjs';

const config = {
  files: ['**/*.ts'],
  languageOptions: { parser: typescript.parser },
  plugins: { layers: { rules: { 'one-way': oneWay } } },
  rules: { 'layers/one-way': 'error' },
};
const lint = (file, code) =>
  new Linter().verify(code, config, resolve('packages', file)).map(({ message }) => message);

test.each([
  [
    'core/src/base/errors.ts',
    "import type { A } from '../admin/script.ts';",
    /base cannot import from admin/,
  ],
  ['core/src/query/open.ts', "export { a } from '../admin/describe.ts';", /query cannot import from admin/],
  [
    'core/src/base/errors.ts',
    "import type { Scope } from './scope.ts';",
    /circle: base.scope.ts → base.errors.ts/,
  ],
  ['core/src/base/errors.ts', "type A = import('./scope.ts').Scope;", /circle/],
  ['core/src/sql/tag.ts', "import { sql } from '../index.ts';", /not below it/],
  ['core/src/misc/a.ts', "import { sql } from '../sql/tag.ts';", /needs a place/],
  ['gateway/src/a.ts', "import { a } from '@ksqlkit/core/sql/tag.ts';", /Reach the core through/],
  ['gateway/src/a.ts', "await import('../../core/src/sql/tag.ts');", /not by path/],
  ['gateway/src/rows/a.ts', "import type { A } from '../share/viewer.ts';", /rows cannot import from share/],
  ['gateway/src/named/a.ts', "import { a } from '../policy/policy.ts';", /named cannot import from policy/],
  ['gateway/src/routes/a.ts', "import { a } from '../options.ts';", /not below it/],
  ['gateway/src/api.ts', "import type { A } from './base/call.ts';", /not below it/],
  ['gateway/src/misc/a.ts', "import { a } from '../base/call.ts';", /needs a place/],
  ['gateway/src/base/a.ts', "import { a } from '@ksqlkit/gateway/share/viewer.ts';", /own files by path/],
])('the linter refuses in %s: %s', (file, code, message) => {
  expect(lint(file, code)).toEqual([expect.stringMatching(message)]);
});

test('the linter lets inserts describe a source', () => {
  expect(lint('core/src/insert/a.ts', "import { a } from '../admin/describe.ts';")).toEqual([]);
});
