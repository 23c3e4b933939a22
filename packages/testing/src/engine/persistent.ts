// The statements that start, replace and control persistent queries.
import { ApiError, UnsupportedError } from '../errors.ts';
import type { Column, Control, InsertSelect, Select } from '../sql/ast.ts';
import { fieldText } from '../values/types.ts';
import type { Catalog } from './catalog.ts';
import { PersistentQuery } from './persistent-query.ts';
import { withRole } from './physical-schema.ts';
import { planSelect, type Plan } from './plan.ts';
import { isCached, readsFromEarliest, type Properties } from './properties.ts';
import type { Source } from './source.ts';

/** What the server reports for a statement that changed something. */
export interface CommandResult {
  readonly id: string;
  readonly message: string;
  readonly queryId?: string;
  /** The statement as the server stores it, if that differs from how it was written. */
  readonly text?: string;
}

/** Plans a query whose results go to a topic. */
export function planPersistent(catalog: Catalog, select: Select): Plan {
  if (select.limit !== Infinity) throw new ApiError('A persistent query cannot have a LIMIT.');
  return planSelect(select, catalog.source(select.from), 'persistent');
}

interface NewQuery {
  /** The start of the query's id. */
  readonly prefix: string;
  readonly sql: string;
  readonly plan: Plan;
  readonly sink: Source | undefined;
  readonly properties: Properties;
}

/** A query that replaces `previous` keeps its id, its offsets and its aggregates. */
export function startQuery(
  catalog: Catalog,
  { prefix, sql, plan, sink, properties }: NewQuery,
  previous?: PersistentQuery,
): Pick<CommandResult, 'message' | 'queryId'> {
  const [cached, fromEarliest] = [isCached(properties), readsFromEarliest(properties, plan.source.type)];
  if (sink && flowsInto(catalog, sink, plan.source))
    throw new UnsupportedError('A query that feeds its own input');
  if (previous) {
    checkUpgrade(previous.plan, plan);
    terminate(catalog, previous);
  }
  const id = previous?.id ?? `${prefix}_${catalog.sequence + 1}`;
  const query = new PersistentQuery({ id, sql, plan, sink, cached, fromEarliest }, catalog.timing, previous);
  catalog.persistent.set(id, query);
  catalog.unlessSandbox(() => {
    if (previous) query.takeStateFrom(previous);
    query.start();
  });
  return { message: `Created query with ID ${id}`, queryId: id };
}

/** ksqlDB lets CREATE OR REPLACE change only the steps of a query that keep no state. */
function checkUpgrade(from: Plan, to: Plan): void {
  if (from.window ?? (from.groups && from.source.type === 'TABLE'))
    throw new ApiError(
      'Upgrades are not supported for a query with windows, or for an aggregate of a table.',
    );
  if (from.source.topic !== to.source.topic)
    throw new ApiError('Query is not upgradeable. It must read the same topic as before.');
  if (from.stateFormat !== to.stateFormat)
    throw new ApiError(
      'Query is not upgradeable. An aggregate must keep its GROUP BY, its aggregate functions and the columns that it reads, and cannot gain or lose a HAVING.',
    );
}

/** Whether a row of `from` reaches the topic of `to`, through any number of queries. */
function flowsInto(catalog: Catalog, from: Source, to: Source): boolean {
  return (
    from.topic === to.topic ||
    [...catalog.persistent.values()].some(
      ({ source, sink }) => source.topic === from.topic && sink && flowsInto(catalog, sink, to),
    )
  );
}

export function terminate(catalog: Catalog, query: PersistentQuery): void {
  catalog.persistent.delete(query.id);
  catalog.unlessSandbox(() => query.stop());
}

export function insertSelect(
  catalog: Catalog,
  statement: InsertSelect,
  sql: string,
  properties: Properties,
): CommandResult {
  const sink = catalog.source(statement.target);
  if (statement.select.limit !== Infinity) throw new UnsupportedError('INSERT INTO … SELECT with a LIMIT');
  const plan = planPersistent(catalog, statement.select);
  if (sink.type === 'TABLE' || plan.type === 'TABLE')
    throw new ApiError('INSERT INTO … SELECT takes no table, on either side.');
  if (sink.readOnly) throw new ApiError(`${sink.name} is read-only.`);
  if (withRole(sink, 'header').length > 0)
    throw new ApiError(`Cannot insert into ${sink.name}, which has header columns.`);
  const textOf = (columns: readonly Column[]) =>
    columns.map((column) => fieldText(column) + (column.role === 'key' ? ' KEY' : '')).join(', ');
  const [given, wanted] = [textOf(plan.columns), textOf(sink.columns)];
  if (given !== wanted) {
    if (wanted.includes('DECIMAL')) throw new UnsupportedError(`Converting ${given} to ${wanted}`);
    throw new ApiError(`The SELECT gives ${given}, but ${sink.name} has ${wanted}.`);
  }
  const started = startQuery(catalog, { prefix: 'INSERTQUERY', sql, sink, properties, plan });
  return { id: `stream/\`${sink.name}\`/create`, ...started };
}

export function control(catalog: Catalog, { action, queryId }: Control): CommandResult {
  const queries = [...catalog.persistent.values()].filter(({ id, sink }) =>
    queryId ? id === queryId : sink,
  );
  if (queryId !== undefined && queries.length === 0) throw new ApiError(`Unknown queryId: ${queryId}`);
  for (const query of queries) {
    if (!query.sink)
      throw new ApiError(`${query.id} belongs to a source table, and runs until that is dropped.`);
    if (action === 'TERMINATE') {
      terminate(catalog, query);
    } else {
      catalog.unlessSandbox(() => {
        query.paused = action === 'PAUSE';
        query.catchUp();
      });
    }
  }
  const verb = action.toLowerCase();
  return { id: `${verb}/${queryId ?? 'ALL'}/execute`, message: `Query ${verb}d.` };
}
