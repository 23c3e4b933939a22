// The part of a named query's definition that the gateway applies to rows itself.
import { checkChoice, checkPositive, isRecord, type SqlType } from '@ksqlkit/core/internal';
import type { QueryDefinition } from '../api.ts';
import { checkList } from '../base/checks.ts';

export const ROW_RULES = ['match', 'key', 'history', 'retainMs', 'cacheMs', 'load', 'warm'] as const;

export interface RowRules {
  /** Columns, each with the parameter that it must equal. */
  readonly match: readonly (readonly [column: string, parameter: string])[];
  readonly key?: readonly string[];
  readonly history?: number;
  readonly retainMs?: number;
  readonly cacheMs?: number;
  readonly load?: 'replay' | 'scan';
  readonly warm?: boolean;
}

/**
 * Checks those fields of a definition, and throws an Error that says what is wrong. `types` has the declared
 * parameters.
 */
export function rowRules(
  definition: QueryDefinition,
  types: ReadonlyMap<string, SqlType>,
  push: boolean,
): RowRules {
  const { key, history, retainMs, cacheMs, load, warm } = definition;
  for (const name of push
    ? (['cacheMs'] as const)
    : (['key', 'history', 'retainMs', 'load', 'warm'] as const)) {
    if (definition[name] !== undefined) throw new Error(`${name} is for ${push ? 'pull' : 'push'} queries.`);
  }
  if (history !== undefined && !(Number.isSafeInteger(history) && history >= 0))
    throw new Error('Its history must be a whole number of rows.');
  if (retainMs !== undefined) checkPositive('Its retainMs', retainMs);
  if (cacheMs !== undefined && cacheMs !== 0) checkPositive('Its cacheMs', cacheMs);
  checkChoice('Its load', load, ['replay', 'scan']);
  if (warm !== undefined && typeof warm !== 'boolean') throw new Error('Its warm must be true or false.');
  const names = key === undefined ? undefined : checkList('Its key', [key].flat());
  if (names?.length === 0) throw new Error('Its key must name a column.');

  // A `match` that is present but empty, as after a failed look-up, would show every caller all the rows.
  const match = isRecord(definition.match) ? Object.entries(definition.match) : [];
  if ('match' in definition && match.length === 0)
    throw new Error("Its match must map columns to parameters, as in {ACCOUNT: 'account'}.");
  for (const [column, parameter] of match) {
    const kind = types.get(parameter)?.kind;
    if (!kind) throw new Error(`${parameter}, which ${column} must match, needs a type in its parameters.`);
    if (/^(ARRAY|MAP|STRUCT)$/.test(kind))
      throw new Error(`${column} cannot match a parameter of type ${kind}.`);
  }
  return { match, key: names, history, retainMs, cacheMs, load, warm };
}
