// The built package against the API report of a release.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import ts from 'typescript';
import { expect, onTestFinished, test } from 'vitest';
import { RELEASES, textOf } from './support.ts';

const block = (release, language) =>
  textOf(release, 'api-report.md').split(`\`\`\`${language}\n`)[1].split('```')[0];
const ENTRIES = {
  index: 'index',
  react: 'react',
  kysely: 'kysely',
  gateway: 'gateway',
  gatewayServe: 'gateway-serve',
  testing: 'testing',
};
const built = (file) => resolve('dist', `${file}.js`);

/** The names that an entry exported, as values or with `type ` as types. */
function namesOf(release, entry, kind) {
  const namespace =
    new RegExp(`^declare namespace ${entry}_d \\{[^]*?^\\}`, 'm').exec(block(release, 'ts'))?.[0] ?? '';
  return new RegExp(`export ${kind}\\{([^}]*)`).exec(namespace)?.[1].match(/\w+/g) ?? [];
}

/** A program that compiles only if each of today's exports can stand in for the release's. */
function program(release) {
  const checks = [];
  // A class with private members fits only itself. So today's takes its place, and must have all its members.
  const released = block(release, 'ts').replace(
    /^declare class (\w+)(<.*?>(?= implements| extends \w+ \{))?.*\{\n {2}#private;/gm,
    (_, name, parameters = '') => {
      const given = parameters && `<${/\w+/.exec(parameters)}>`;
      checks.push(`export const is${name} = (now: ${name}): Released${name} => now;`);
      return `type ${name}${parameters} = index.${name}${given};\ndeclare class Released${name}${parameters} {`;
    },
  );
  for (const [entry, file] of Object.entries(ENTRIES)) {
    checks.push(`import * as ${entry} from '${built(file)}';`);
    for (const name of namesOf(release, entry, 'type '))
      checks.push(`export type { ${name} as ${entry}${name} } from '${built(file)}';`);
    for (const name of namesOf(release, entry, '')) {
      // A report lists a class among the values even if only its type is exported.
      if (released.includes(`Released${name}`) || name === 'Sql') continue;
      checks.push(`export const has${name}: typeof ${name} = ${entry}.${name};`);
    }
  }
  return `${released.slice(0, released.lastIndexOf('export {')).replace(/^declare namespace \w+_d \{[^]*?^\}/gm, '')}${checks.join('\n')}`;
}

test('every export of each release is there, with a type that fits', () => {
  const folder = mkdtempSync(resolve('node_modules', '.released-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const files = RELEASES.map((release) => {
    const text = program(release);
    expect(text).toMatch(/hascreateClient[^]*hascreateTestServer/);
    const file = join(folder, `${release}.ts`);
    writeFileSync(file, text);
    return file;
  });
  const options = {
    strict: true,
    skipLibCheck: true,
    module: ts.ModuleKind.Preserve,
    target: ts.ScriptTarget.ESNext,
    types: [],
  };
  const problems = ts.getPreEmitDiagnostics(ts.createProgram(files, options));
  expect(
    problems.map(
      ({ file, messageText }) =>
        `${basename(file.fileName)}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`,
    ),
  ).toEqual([]);
}, 120_000);

test.each(['gateway', 'types', 'dev', 'query', 'run'])(
  'ksqlkit %s has every flag of each release',
  (command) => {
    const flagsOf = (help) => help.match(/(?<=^ +)--[\w-]+/gm);
    const released = RELEASES.flatMap((release) => block(release, 'text').split(/^(?=Usage)/m))
      .filter((help) => help.startsWith(`Usage: ksqlkit ${command}`))
      .flatMap(flagsOf);
    expect(released).not.toEqual([]);
    const now = execFileSync(process.execPath, [built('cli'), command, '--help'], { encoding: 'utf8' });
    expect(flagsOf(now)).toEqual(expect.arrayContaining(released));
  },
);
