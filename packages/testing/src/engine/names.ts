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
 * Returns a function that names the unaliased expressions of one query. A column keeps its name. A struct field is named
 * after the field, less any suffix such as `_7`, and any other expression `KSQL_COL`. Those two get the lowest suffix
 * that no source column or earlier expression uses. A field's suffix `_0` is left out.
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
