#!/usr/bin/env node
import { UsageError } from '@ksqlkit/core';
import { messageOf } from '@ksqlkit/core/internal';
import { parseArgs } from 'node:util';
import type { Command, Flag } from './command.ts';
import { dev } from './dev.ts';
import { gateway } from './gateway.ts';
import { types } from './types.ts';

const COMMANDS = new Map(Object.entries({ gateway, types, dev }) as [string, Command][]);

function table(rows: [string, string][]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join('\n');
}

function overview(): string {
  const commands = table([...COMMANDS].map(([name, { summary }]) => [name, summary]));
  return `Usage: ksqlkit COMMAND [flags]\n\n${commands}\n\nEach command takes --help.`;
}

function help(name: string, { summary, flags, notes }: Command): string {
  const rows = Object.entries(flags).map(([flag, { value, multiple, help }]): [string, string] => [
    `--${flag}${value ? ` ${value}` : ''}`,
    multiple ? `${help}. May be repeated` : help,
  ]);
  return [`Usage: ksqlkit ${name} [flags]`, `${summary}.`, table(rows), notes].filter(Boolean).join('\n\n');
}

function parse(args: string[], flags: Record<string, Flag>) {
  const options = Object.entries(flags).map(
    ([flag, { value, multiple = false }]) =>
      [flag, { type: value ? 'string' : 'boolean', multiple }] as const,
  );
  try {
    return parseArgs({ args, options: Object.fromEntries(options) }).values;
  } catch (cause) {
    throw new UsageError(messageOf(cause), { cause });
  }
}

const [name = '--help', ...args] = process.argv.slice(2);
const chosen = COMMANDS.get(name);
const asksHelp = (arg: string) => arg === '--help' || arg === '-h';
// A reader of the log that has gone must not stop a server.
process.stdout.on('error', () => undefined);
try {
  if (asksHelp(name) || name === 'help') console.log(overview());
  else if (!chosen) throw new UsageError(`There is no command ${name}.`);
  else if (args.some(asksHelp)) console.log(help(name, chosen));
  else await chosen.run(parse(args, chosen.flags) as Parameters<Command['run']>[0]);
} catch (error) {
  const misused = error instanceof UsageError;
  console.error(
    `ksqlkit: ${messageOf(error)}${misused ? `\nSee ksqlkit ${chosen ? `${name} ` : ''}--help.` : ''}`,
  );
  process.exitCode = misused ? 2 : 1;
}
