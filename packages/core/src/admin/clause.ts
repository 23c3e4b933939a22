import { showNumber } from '../base/checks.ts';
import { UsageError } from '../base/errors.ts';
import { sql, type Sql } from '../sql/tag.ts';

/** Builds a clause such as ` LIMIT 5`, or an empty fragment if there is no count. */
export function clause(keywords: string, count: number | undefined): Sql {
  if (count === undefined) return sql``;
  if (Number.isSafeInteger(count) && count > 0) return sql.unsafe(` ${keywords} ${count}`);
  throw new UsageError(`Expected a whole number above 0 after ${keywords}, not ${showNumber(count)}.`);
}
