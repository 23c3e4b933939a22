// Runs .sql files for the `run` and `dev` commands, with a line for each statement.
import { ScriptError } from '@ksqlkit/core';
import { excerpt, keyword, messageOf, tokenize } from '@ksqlkit/core/internal';
import type { KsqlClient, ScriptResult } from 'ksqlkit';
import { readNamedFile } from '../files.ts';
import { printable } from '../output.ts';

export async function runScripts(ksql: KsqlClient, paths: readonly string[]): Promise<void> {
  // Every file is read and checked first, so that a mistake in the last does not leave the job half done.
  const scripts = paths.map((path) => ({ path, text: readNamedFile(`the argument ${path}`, path) }));
  for (const { path, text } of scripts) 
    await locating(path, ksql.executeScript(text, { intercept: () => Promise.resolve() }));
  for (const { path, text } of scripts) {
    await locating(
      path,
      ksql.executeScript(text, { intercept: async ({ sql }, send) => report(path, await send(sql)) }),
    );
  }
}

async function locating(path: string, running: Promise<unknown>): Promise<void> {
  try {
    await running;
  } catch (cause) {
    if (!(cause instanceof ScriptError)) throw cause;
    throw new Error(`Stopped at ${path}, line ${cause.line}: ${messageOf(cause.cause)}`, { cause });
  }
}

function report(path: string, { line, sql, queryId, warnings }: ScriptResult): void {
  console.log(printable(`ok  ${path}:${line}  ${title(sql)}${queryId ? `  (started ${queryId})` : ''}`));
  for (const warning of warnings) console.log(printable(`    ${warning}`));
}

/** The first words of a statement. What follows them may hold a password. */
function title(sql: string): string {
  const words = [];
  for (const token of tokenize(sql)) {
    if (!/^(word|quoted|variable)$/.test(token.kind) || /^(AS|WITH|VALUES|SELECT)$/.test(keyword(token)))
      break;
    words.push(token.text);
  }
  return excerpt(words.join(' '));
}
