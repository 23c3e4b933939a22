// Kysely's inserts become rows for the client, which checks them against the target's schema.
import { UsageError } from '@ksqlkit/core';
import * as k from 'kysely';
import { unsupported, UNSUPPORTED_NODES } from './unsupported.ts';

export interface Insert {
  readonly target: string;
  readonly rows: Record<string, unknown>[];
}

export function insertOf(node: k.InsertQueryNode): Insert {
  const { into, columns = [], values } = node;
  for (const part of [
    node.with,
    node.orAction,
    node.onConflict,
    node.onDuplicateKey,
    node.returning,
    node.output,
    node.top,
    node.explain,
  ]) {
    const missing = part && UNSUPPORTED_NODES[part.kind];
    if (missing) unsupported(...missing);
  }
  if (into?.table.schema) unsupported('schemas');
  if (!into || !values || !k.ValuesNode.is(values) || node.endModifiers?.length)
    throw new UsageError(
      "Kysely can only insert values() here. For more, use the client's executeStatement.",
    );
  const rows = values.values.map((list) => {
    const given = k.PrimitiveValueListNode.is(list) ? list.values : list.values.map(plainValue);
    const entries = columns.map(({ column }, index) => [column.name, given[index]] as const);
    return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
  });
  return { target: into.table.identifier.name, rows };
}

function plainValue(node: k.OperationNode): unknown {
  if (k.ValueNode.is(node)) return node.value;
  if (k.DefaultInsertValueNode.is(node)) return undefined;
  throw new UsageError(
    "An insert takes plain values, not expressions. Give a DECIMAL as a string, such as '19.90'.",
  );
}
