#!/usr/bin/env node
import { UsageError } from '@ksqlkit/core';
import { messageOf } from '@ksqlkit/core/internal';
import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import type { Command } from './command.ts';
import { dev } from './dev.ts';
import { wrapAfterPrefix, labelled } from './display/wrap.ts';
import { errorMessage } from './errors.ts';
import { gateway } from './gateway/command.ts';
import { migrate } from './migrate/command.ts';
import { printError } from './output.ts';
import { query } from './query/command.ts';
import { schema } from './schema.ts';
import { run } from './scripts/run.ts';
import { types } from './types/command.ts';

const COMMANDS = new Map(
  Object.entries({ query, run, migrate, schema, gateway, types, dev }) as [string, Command][],
);

/** Help is always this wide, so that it reads the same everywhere. */
const HELP_WIDTH = 80;

function definitions(pairs: [string, string][]): string {
  return labelled(
    pairs.map(([term, text]) => [`  ${term}`, text]),
    HELP_WIDTH,
  ).join('\n');
}

/** Wraps each line. An indented line is a term, two or more spaces, and its definition. */
function paragraphs(text: string): string {
  return text
    .split('\n')
    .flatMap((line) => {
      const [, term = '', rest = ''] = /^( {2}\S.*? {2,})?(.*)$/.exec(line) ?? [];
      return wrapAfterPrefix(term, rest, HELP_WIDTH);
    })
    .join('\n');
}

function overview(): string {
  const commands = definitions([...COMMANDS].map(([name, { summary }]) => [name, summary]));
  return `Usage: ksqlkit COMMAND [flags]\n\n${commands}\n\nEach command takes --help. ksqlkit --version gives the version.`;
}

function help(name: string, { summary, operands, flags, notes = '' }: Command): string {
  const rows = Object.entries(flags).map(([flag, { value, multiple, help }]): [string, string] => [
    `--${flag}${value ? ` ${value}` : ''}`,
    multiple ? `${help}. May be repeated` : help,
  ]);
  const usage = `Usage: ksqlkit ${name} [flags] ${operands ?? ''}`.trim();
  return [usage, paragraphs(`${summary}.`), definitions(rows), paragraphs(notes)]
    .filter(Boolean)
    .join('\n\n');
}

/** The published package.json is one folder above the built command, and three above this source file. */
function version(): string {
  const read = (path: string) =>
    (JSON.parse(readFileSync(new URL(path, import.meta.url), 'utf8')) as { version?: string }).version;
  return read('../package.json') ?? read('../../../package.json') ?? '';
}

function parse(args: string[], { flags, operands }: Command) {
  const options = Object.entries(flags).map(
    ([flag, { value, multiple = false }]) =>
      [flag, { type: value ? 'string' : 'boolean', multiple }] as const,
  );
  try {
    return parseArgs({ args, options: Object.fromEntries(options), allowPositionals: Boolean(operands) });
  } catch (cause) {
    throw new UsageError(messageOf(cause), { cause });
  }
}

const [name = '--help', ...args] = process.argv.slice(2);
const chosen = COMMANDS.get(name);
const asksHelp = (arg: string) => arg === '--help' || arg === '-h';
// A closed pipe must not crash a server or a script that is half run. `print` handles its own errors.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
try {
  if (asksHelp(name) || name === 'help') console.log(overview());
  else if (name === '--version' || name === '-v') console.log(version());
  else if (!chosen) throw new UsageError(`There is no command ${name}.`);
  else if (args.some(asksHelp)) console.log(help(name, chosen));
  else {
    const { values, positionals } = parse(args, chosen);
    await chosen.run(values as Parameters<Command['run']>[0], positionals);
  }
} catch (error) {
  const misused = error instanceof UsageError;
  printError(
    `ksqlkit: ${errorMessage(error)}${misused ? `\nSee ksqlkit ${chosen ? `${name} ` : ''}--help.` : ''}`,
  );
  process.exitCode = misused ? 2 : 1;
}
// The module that --config names may have left something open, such as a pool of connections.
if (chosen?.flags.config) setTimeout(() => process.exit(), 1000).unref();
