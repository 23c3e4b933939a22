// The queries of `load: 'scan'`, or the reason why a query cannot be loaded that way.
import type { Properties } from '../base/properties.ts';
import type { KeyPlan } from '../table/layout.ts';
import { quoteName } from '../values/quote.ts';
import type { QueryPlan } from './plan.ts';
import { storeQueryOf, type Source } from './sources.ts';

export interface ScanPlan {
  readonly source: Source;
  /** The persistent query whose store is scanned. */
  readonly storeQueryId: string;
  readonly key: KeyPlan;
  /** The push query that brings the changes. */
  readonly tail: string;
  /** Pull queries to try, until the server takes one. Each has the tail's columns, and then ROWTIME. */
  readonly scans: readonly { readonly sql: string; readonly properties?: Properties }[];
}

/** The interpreter is quick to start, but lacks some operators, such as LIKE. */
const COMPILED = { 'ksql.query.pull.interpreter.enabled': false };

export function planScan({ select, sources, isAggregate, key }: QueryPlan): ScanPlan | { reason: string } {
  const [source] = sources;
  const name = select?.sources[0]?.name;
  if (!select) return { reason: 'its SQL is not a SELECT from a plain name' };
  if (sources.length > 1) return { reason: 'it has a join' };
  if (isAggregate || select.words.includes('PARTITION'))
    return { reason: 'it aggregates or regroups its rows' };
  if (select.hasVolatileItem)
    return { reason: 'it selects the current time or a random value, so no two scans would agree' };
  if (!source) return { reason: `the server did not describe ${name}` };
  if (source.type !== 'TABLE' || !key) return { reason: `${name} is not a table` };
  const storeQueryId = storeQueryOf(source);
  if (!storeQueryId)
    return {
      reason: `${name} was not made by CREATE TABLE … AS SELECT or CREATE SOURCE TABLE, so it cannot be scanned`,
    };
  if (source.windowType === 'SESSION') return { reason: 'ksqlDB cannot scan a table with SESSION windows' };
  if (source.windowType && storeQueryId.startsWith('CST_'))
    return { reason: 'ksqlDB cannot scan a SOURCE TABLE that has windows' };
  const keys = source.fields?.filter(({ type }) => type === 'KEY');
  const values = source.fields?.filter(({ type }) => type !== 'KEY');
  if (source.valueFormat?.startsWith('PROTOBUF') && JSON.stringify(values).includes('"type":"BYTES"'))
    return { reason: `ksqlDB would send the BYTES in changes to ${name}, a PROTOBUF table, as empty` };

  // A pull query takes `*` only as its one item.
  const { where, from } = select;
  const all = [
    ...(keys?.map(({ name }) => name) ?? []),
    ...(source.windowType ? ['WINDOWSTART', 'WINDOWEND'] : []),
  ];
  const star = [...all, ...(values?.map(({ name }) => name) ?? [])].map(quoteName).join(', ');
  const own = select.items.map((item) =>
    item.column === '*' ? star : item.aliased ? `${item.sql} AS ${quoteName(item.name)}` : item.sql,
  );
  // With a WHERE, the tail would say nothing when a key that it has not seen stops matching. So it selects the condition.
  const items = `SELECT ${own.join(', ')}${key.addedItems ?? ''}${where ? `, (${where.sql}) AS KSQLKIT_WHERE` : ''}`;
  const whole = `${items}, ROWTIME AS KSQLKIT_ROWTIME ${from}`;
  // A pull query's WHERE loses the NOT before a LIKE. It also refuses some conditions, such as IS NULL.
  const filtered = where && !/\bNOT\b/.test(where.text) ? [`${whole} WHERE ${where.sql};`] : [];
  return {
    source,
    storeQueryId,
    key: { ...key, dropped: (key.dropped ?? 0) + Number(Boolean(where)), hasCondition: Boolean(where) },
    tail: `${items} ${from} EMIT CHANGES;`,
    scans: [...filtered, `${whole};`].flatMap((sql) => [{ sql }, { sql, properties: COMPILED }]),
  };
}
