// The built package against the API report of a release.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import ts from 'typescript';
import { expect, onTestFinished, test } from 'vitest';

const report = readFileSync(new URL('0.1.0/api-report.md', import.meta.url), 'utf8');
const block = (language) => report.split(`\`\`\`${language}\n`)[1].split('```')[0];
const ENTRIES = {
  index: 'index',
  react: 'react',
  gateway: 'gateway',
  gatewayServe: 'gateway-serve',
  testing: 'testing',
};
const built = (file) => resolve('dist', `${file}.js`);

/** The names that an entry exported, as values or with `type ` as types. */
function namesOf(entry, kind) {
  const [namespace] = new RegExp(`^declare namespace ${entry}_d \\{[^]*?^\\}`, 'm').exec(block('ts'));
  return new RegExp(`export ${kind}\\{([^}]*)`).exec(namespace)?.[1].match(/\w+/g) ?? [];
}

/** A program that compiles only if each of today's exports can stand in for the release's. */
function program() {
  const checks = [];
  // A class with private members fits only itself. So today's takes its place, and must have all its members.
  const released = block('ts').replace(
    /^declare class (\w+)(<.*?>(?= implements))?.*\{\n {2}#private;/gm,
    (_, name, parameters = '') => {
      const given = parameters && `<${/\w+/.exec(parameters)}>`;
      checks.push(`export const is${name} = (now: ${name}): Released${name} => now;`);
      return `type ${name}${parameters} = index.${name}${given};\ndeclare class Released${name}${parameters} {`;
    },
  );
  for (const [entry, file] of Object.entries(ENTRIES)) {
    checks.push(`import * as ${entry} from '${built(file)}';`);
    for (const name of namesOf(entry, 'type '))
      checks.push(`export type { ${name} as ${entry}${name} } from '${built(file)}';`);
    for (const name of namesOf(entry, '')) {
      if (released.includes(`Released${name}`)) continue;
      checks.push(`export const has${name}: typeof ${name} = ${entry}.${name};`);
    }
  }
  return `${released.slice(0, released.lastIndexOf('export {')).replace(/^declare namespace \w+_d \{[^]*?^\}/gm, '')}${checks.join('\n')}`;
}

test('every export of the release is there, with a type that fits', () => {
  const folder = mkdtempSync(resolve('node_modules', '.released-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, 'check.ts');
  const text = program();
  expect(text).toMatch(/hascreateClient[^]*hascreateTestServer/);
  writeFileSync(file, text);
  const options = {
    strict: true,
    skipLibCheck: true,
    module: ts.ModuleKind.Preserve,
    target: ts.ScriptTarget.ESNext,
    types: [],
  };
  const problems = ts.getPreEmitDiagnostics(ts.createProgram([file], options));
  expect(problems.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'))).toEqual([]);
}, 120_000);

test.each(['gateway', 'types', 'dev'])('ksqlkit %s has every flag of the release', (command) => {
  const flagsOf = (help) => help.match(/(?<=^ +)--[\w-]+/gm);
  const released = block('text')
    .split(/^(?=Usage)/m)
    .find((help) => help.startsWith(`Usage: ksqlkit ${command}`));
  const now = execFileSync(process.execPath, [built('cli'), command, '--help'], { encoding: 'utf8' });
  expect(flagsOf(now)).toEqual(expect.arrayContaining(flagsOf(released)));
});
