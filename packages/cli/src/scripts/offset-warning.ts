// By default a persistent query reads a stream from the latest offset, so it never sees the rows already there.
import { ServerError } from '@ksqlkit/core';
import { isRecord, tokenValue } from '@ksqlkit/core/internal';
import type { KsqlClient } from 'ksqlkit';
import { warn } from '../output.ts';
import { listSources } from '../sources.ts';
import { sourceChange, startsWith, withProperty } from './inspect.ts';
import type { Script, Statement } from './script.ts';

const OFFSET_RESET = /^(ksql\.streams\.)?(consumer\.)?auto\.offset\.reset$/;

/** Warns of each query in the scripts that would miss rows, unless its statement runs with a chosen offset. */
export async function warnOfMissedRows(ksql: KsqlClient, scripts: readonly Script[]): Promise<void> {
  const all = scripts.flatMap(({ statements }) => statements);
  const usesDefault = ({ tokens, properties }: Statement) =>
    Boolean(sourceChange(tokens)?.inputs.length) &&
    !Object.keys(properties).some((name) => OFFSET_RESET.test(name));
  if (!all.some(usesDefault) || (await defaultsToEarliest(ksql))) return;

  const missed = await streamsWithRows(ksql, all);
  for (const { path, statements } of scripts) {
    for (const statement of statements.filter(usesDefault)) {
      const names = missed.get(statement)?.join(' and ');
      if (!names) continue;
      warn(
        `${path}, line ${statement.line}: this query starts from the latest offset, so it will miss any rows ` +
          `already in ${names}. To read them, put SET 'auto.offset.reset'='earliest'; before it, or use ` +
          "--from-beginning. SET it to 'latest' to silence this warning.",
      );
    }
  }
}

async function defaultsToEarliest(ksql: KsqlClient): Promise<boolean> {
  const { properties } = (await ksql.executeStatement('SHOW PROPERTIES').catch(ifRefused))?.answer ?? {};
  return [properties]
    .flat()
    .filter(isRecord)
    .some(({ name, value }) => OFFSET_RESET.test(String(name)) && /^earliest$/i.test(String(value)));
}

/**
 * For each statement that starts a new query, the streams that it reads and that may hold rows by then.
 * A stream is known to be empty only if these statements make its topic, and write nothing to it.
 */
async function streamsWithRows(ksql: KsqlClient, statements: readonly Statement[]) {
  const sources = await listSources(ksql);
  const topics = await ksql.listTopics().catch(ifRefused);
  const nonEmpty = new Set([...sources.values()].map(({ topic }) => topic));
  for (const { name } of topics ?? []) nonEmpty.add(name);

  const queries = [];
  for (const statement of statements) {
    const change = sourceChange(statement.tokens);
    if (!change) continue;
    const { verb, name, type, inputs } = change;
    if (verb === 'DROP') sources.delete(name);
    // IF NOT EXISTS then does nothing, and OR REPLACE keeps the old query's offsets.
    if (verb === 'DROP' || (verb === 'CREATE' && sources.has(name))) continue;
    const named = withProperty(statement.tokens, 'KAFKA_TOPIC');
    if (verb === 'CREATE') sources.set(name, { type, topic: named ? tokenValue(named) : name });
    const output = sources.get(name)?.topic ?? name;
    // A later insert counts too: a query starts to read a moment after its statement has returned.
    if (verb === 'INSERT' && inputs.length === 0) nonEmpty.add(output);
    const known = inputs.flatMap((input) => {
      const source = sources.get(input);
      return source ? { ...source, name: input } : [];
    });
    queries.push({ statement, inputs: known, output });
  }

  const anyMayHaveRows =
    !topics || statements.some(({ tokens }) => startsWith(tokens, /^CREATE SOURCE CONNECTOR/));
  const result = new Map<Statement, string[]>();
  for (const { statement, inputs, output } of queries) {
    const filled = inputs.filter(({ topic }) => anyMayHaveRows || nonEmpty.has(topic));
    if (filled.length > 0) nonEmpty.add(output);
    // A table is read from its start by default.
    result.set(
      statement,
      filled.filter(({ type }) => type === 'STREAM').map(({ name }) => name),
    );
  }
  return result;
}

/** A server may forbid a listing. That must not stop the scripts. */
function ifRefused(error: unknown): undefined {
  if (!(error instanceof ServerError)) throw error;
  return undefined;
}
