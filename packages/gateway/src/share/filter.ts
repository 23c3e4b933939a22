// A named query that is not shared: passes on only the caller's rows, and only deletes of rows that it was sent.
import { following, type ReadChunk, type Scope } from '@ksqlkit/core/internal';
import { Account, sizeOf, type Budget } from './budget.ts';
import { encode, errorOf, openResult, type Cells, type Line } from './lines.ts';
import { Match } from './match.ts';
import type { Plan } from './plan.ts';
import { Shape } from './shape.ts';
import type { Wish } from './wish.ts';

/** The elements that are known to hold no row. */
const HARMLESS = ['finalMessage', 'continuationToken', 'consistencyToken'];

/** Reads as far as the header. Throws a Refusal if the rules do not fit the result's columns. */
export async function filterRows(
  read: ReadChunk,
  plan: Plan,
  { rules, values, forTable }: Wish,
  budget: Budget,
  scope: Scope,
): Promise<ReadChunk> {
  const result = await openResult(read);
  const { v1 } = result;
  const retainMs = plan.keyPlan && rules.retainMs;
  const shape = new Shape(result, plan, retainMs !== undefined);
  const match = new Match(rules.match, shape.fields);
  const owner = match.ownerOfCaller(rules.match, values);
  const retention = retainMs === undefined ? undefined : new following.Retention(retainMs);

  /** For each row that the caller has, the line that would delete it. */
  const sent = new Map<string, string>();
  const account = new Account(budget, { fail: (refusal) => scope.end(refusal) });
  scope.onEnd(() => account.close());
  const remove = (key: string): string => {
    const line = sent.get(key) ?? '';
    if (sent.delete(key)) account.add(-sizeOf(key) - sizeOf(line));
    return line;
  };

  function row(cells: Cells): string {
    const isOwn = match.ownerOfRow(cells) === owner;
    if (!shape.table) return !isOwn ? '' : v1 ? shape.rowLine(cells) : `[${cells.join()}]\n`;
    const key = shape.keyOfRow(cells);
    if (!isOwn) return remove(key);
    if (sent.has(key)) return shape.rowLine(cells);
    const expired = retention?.add(key, shape.windowEnd(cells)) ?? [];
    if (expired.includes(key)) return '';
    const line = shape.deleteLine(cells);
    sent.set(key, line);
    account.add(sizeOf(key) + sizeOf(line));
    return expired.map(remove).join('') + shape.rowLine(cells);
  }

  const ending = v1 ? ',\n' : '\n';
  let last = '';
  function pass(line: Line): string {
    if (line.type === 'end') return `${last || '{"finalMessage":"Query Completed"}'}]`;
    if (line.type === 'row') return row(line.cells);
    if (line.type !== 'other') {
      // A delete whose key is not known may be anyone's. Left blank, it still tells a live table that it is out of date.
      const key = shape.keyOfDelete(line.cells);
      return key === undefined ? shape.deleteLine([]) : remove(key);
    }
    const error = errorOf(line.json);
    if (error && match.censor(error) !== error) throw match.censor(error);
    if (!error && !HARMLESS.some((name) => name in line.json)) return '';
    const text = JSON.stringify(line.json);
    // The array may not end with a comma, so the element that will be its last waits for the bracket.
    if (v1 && 'finalMessage' in line.json) last = text;
    return last === text ? '' : text + ending;
  }

  const header = { ...shape.header, ...(forTable && { gateway: shape.table }) };
  let text = v1 ? `[${JSON.stringify({ header })},\n` : `${JSON.stringify(header)}\n`;
  let failure: { error: unknown } | undefined;
  return async () => {
    // The rows before a failure are sent first.
    while (!text) {
      if (failure) throw failure.error;
      const lines = await result.read();
      if (!lines) return undefined;
      try {
        for (const line of lines) text += pass(line);
      } catch (error) {
        failure = { error };
      }
      budget.enforce();
    }
    const bytes = encode(text);
    text = '';
    return bytes;
  };
}
