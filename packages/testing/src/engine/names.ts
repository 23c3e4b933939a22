// The column names and query ids that ksqlDB generates.
import { follow } from '@ksqlkit/core/internal';
import type { Column, Expression } from '../sql/ast.ts';
import { BIGINT } from '../values/types.ts';

/** A windowed source has these columns after its declared key columns. */
export const WINDOW_BOUNDS: readonly Column[] = [
  { name: 'WINDOWSTART', type: BIGINT, role: 'key' },
  { name: 'WINDOWEND', type: BIGINT, role: 'key' },
];

export const isWindowBound = (name: string): boolean => name === 'WINDOWSTART' || name === 'WINDOWEND';

export const isReserved = (name: string): boolean =>
  isWindowBound(name) || /^ROW(TIME|OFFSET|PARTITION)$/.test(name);

/** Returns a function that names the unaliased expressions of one query. A column keeps its name. */
export function columnNamer(columns: readonly { name: string }[]): (expression: Expression) => string {
  const generate = follow.columnNamer(columns.map(({ name }) => name));
  return (expression) =>
    expression.kind === 'column'
      ? expression.name
      : generate(expression.kind === 'field' ? expression.name : undefined);
}

export const randomDigits = (): string =>
  String(crypto.getRandomValues(new BigUint64Array(1)).map((random) => random >> 1n));

export const transientId = ({ name }: { name: string }): string => `transient_${name}_${randomDigits()}`;
