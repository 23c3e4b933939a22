// The column names and query ids that ksqlDB generates.
import type { Column, Expression } from '../sql/ast.ts';
import { BIGINT } from '../values/types.ts';

const UNNAMED = 'KSQL_COL';

/** A windowed source has these columns after its declared key columns. */
export const WINDOW_BOUNDS: readonly Column[] = [
  { name: 'WINDOWSTART', type: BIGINT, role: 'key' },
  { name: 'WINDOWEND', type: BIGINT, role: 'key' },
];

export const isWindowBound = (name: string): boolean => name === 'WINDOWSTART' || name === 'WINDOWEND';

export const isReserved = (name: string): boolean =>
  isWindowBound(name) || /^ROW(TIME|OFFSET|PARTITION)$/.test(name);

/**
 * Names the expressions of one query that have no alias. A struct's field loses any `_7` at its end, and gets the
 * lowest number that neither a column of the source nor an earlier expression has. Number 0 is not written.
 */
export function columnNamer(columns: readonly { name: string }[]): (expression: Expression) => string {
  const split = (name: string) => /^([^]*?)(?:_(\d+))?$/.exec(name)?.slice(1) ?? [];
  const numbered = (stem = '', number: unknown = 0) => `${stem}_${Number(number)}`;
  const taken = new Set(columns.map(({ name }) => numbered(...split(name))));
  return (expression) => {
    if (expression.kind === 'column') return expression.name;
    const [stem = UNNAMED] = expression.kind === 'field' ? split(expression.name) : [];
    let number = 0;
    while (taken.has(numbered(stem, number))) number++;
    taken.add(numbered(stem, number));
    return number === 0 && stem !== UNNAMED ? stem : numbered(stem, number);
  };
}

export const randomDigits = (): string =>
  String(crypto.getRandomValues(new BigUint64Array(1)).map((random) => random >> 1n));

export const transientId = ({ name }: { name: string }): string => `transient_${name}_${randomDigits()}`;
