// The names that ksqlDB gives to selected expressions that have no alias.
const UNNAMED = 'KSQL_COL';

/**
 * Returns a function to call for each such expression of one query, in order. It takes the field's name if the
 * expression is a struct's field.
 *
 * A name starts from the field's name without any suffix such as `_7`, or from `KSQL_COL` for other expressions.
 * The lowest suffix that no source column or earlier expression uses is then added. For a field, `_0` is left out.
 */
export function columnNamer(sourceColumns: readonly string[]): (field?: string) => string {
  const stemOf = (name: string) => name.replace(/_\d+$/, '');
  const taken = new Set(sourceColumns.map((name) => (stemOf(name) === name ? `${name}_0` : name)));
  return (field) => {
    const stem = field === undefined ? UNNAMED : stemOf(field);
    let suffix = 0;
    while (taken.has(`${stem}_${suffix}`)) suffix++;
    taken.add(`${stem}_${suffix}`);
    return suffix === 0 && stem !== UNNAMED ? stem : `${stem}_${suffix}`;
  };
}
