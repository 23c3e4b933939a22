import { Refusal, Unsupported } from '../refusal.ts';
import type { Column, Control, InsertSelect, Select } from '../sql/ast.ts';
import { fieldText } from '../values/types.ts';
import {
  isCached,
  readsFromEarliest,
  type Catalog,
  type PersistentQuery,
  type Properties,
} from './catalog.ts';
import { withRole } from './layout.ts';
import { planSelect, type Plan } from './plan.ts';
import { Progress } from './progress.ts';
import { timeOf, write, type Source } from './source.ts';

/** What a statement that changed something reports. */
export interface Command {
  readonly id: string;
  readonly message: string;
  readonly queryId?: string;
  /** The statement as the server keeps it, where that differs from how it was written. */
  readonly text?: string;
}

/** Plans a query whose results go to a topic. `order` lists its columns as they are stored: keys first. */
export function planSink(
  catalog: Catalog,
  select: Select,
  properties: Properties,
): { plan: Plan; order: number[] } {
  if (select.limit !== Infinity) throw new Refusal('A persistent query cannot have a LIMIT.');
  const plan = planSelect(select, catalog.source(select.from), isCached(properties), 'store');
  if (plan.keyAt.includes(-1))
    throw new Refusal('The SELECT of a persistent query must include each key column.');
  const values = plan.columns.flatMap(({ role }, at) => (role === 'key' ? [] : [at]));
  if (values.length === 0)
    throw new Refusal('The SELECT of a persistent query needs a column besides the key.');
  return { plan, order: [...plan.keyAt, ...values] };
}

export function startQuery(
  catalog: Catalog,
  query: { prefix: string; sql: string; sink: Source; properties: Properties } & ReturnType<typeof planSink>,
): Pick<Command, 'message' | 'queryId'> {
  const { plan, order, sink, sql, properties } = query;
  const { source } = plan;
  let offset = readsFromEarliest(properties, source.type) ? 0 : source.topic.end;
  const progress = new Progress(source.topic);
  const process = (isHistory: boolean) => {
    const records = source.topic.read(offset);
    offset = source.topic.end;
    progress.fetch(records);
    for (const change of plan.run(records, isHistory)) {
      const stored = { ...change, row: order.map((at) => change.row[at] ?? null), layout: sink };
      if (stored.deleted) sink.store?.delete(stored.key);
      else sink.store?.set(stored.key, stored);
      const time = timeOf(sink, stored);
      if (time !== undefined) write(sink, stored.row, time, stored.deleted);
    }
    progress.commit();
  };
  if (feeds(catalog, sink, source)) throw new Unsupported('A query that feeds its own input');
  return register(catalog, query.prefix, { sql, source, sink, progress }, process);
}

/** The query behind a source table only keeps up with it: pull queries read the topic itself. */
export function startSourceQuery(catalog: Catalog, source: Source): Pick<Command, 'message' | 'queryId'> {
  const progress = new Progress(source.topic);
  let offset = 0;
  const process = () => {
    progress.fetch(source.topic.read(offset));
    progress.commit();
    offset = source.topic.end;
  };
  const query = { sql: source.statement, source, sink: undefined, progress };
  return register(catalog, `CST_${source.name.toUpperCase()}`, query, process);
}

function register(
  catalog: Catalog,
  prefix: string,
  query: Pick<PersistentQuery, 'sql' | 'source' | 'sink' | 'progress'>,
  process: (isHistory: boolean) => void,
): Pick<Command, 'message' | 'queryId'> {
  const id = `${prefix}_${catalog.sequence + 1}`;
  const running: PersistentQuery = {
    ...query,
    id,
    fields: (query.sink ?? query.source).columns,
    paused: false,
    catchUp(isHistory = false) {
      try {
        if (!running.paused && !running.failure) process(isHistory);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        running.failure = error;
      }
    },
  };
  catalog.persistent.set(id, running);
  catalog.effect(() => {
    running.catchUp(true);
    query.source.topic.listeners.add(running.catchUp);
  });
  return { message: `Created query with ID ${id}`, queryId: id };
}

function feeds(catalog: Catalog, from: Source, to: Source): boolean {
  return (
    from.topic === to.topic ||
    [...catalog.persistent.values()].some(
      ({ source, sink }) => source.topic === from.topic && sink && feeds(catalog, sink, to),
    )
  );
}

export function terminate(catalog: Catalog, query: PersistentQuery): void {
  catalog.persistent.delete(query.id);
  catalog.effect(() => query.source.topic.listeners.delete(query.catchUp));
}

export function insertSelect(
  catalog: Catalog,
  statement: InsertSelect,
  sql: string,
  properties: Properties,
): Command {
  const sink = catalog.source(statement.target);
  if (statement.select.limit !== Infinity) throw new Unsupported('INSERT INTO … SELECT with a LIMIT');
  const { plan, order } = planSink(catalog, statement.select, properties);
  if (sink.type === 'TABLE' || plan.type === 'TABLE')
    throw new Refusal('INSERT INTO … SELECT takes no table, on either side.');
  if (sink.readOnly) throw new Refusal(`${sink.name} is read-only.`);
  if (withRole(sink, 'header').length > 0)
    throw new Refusal(`Cannot insert into ${sink.name}, which has header columns.`);
  const textOf = (columns: readonly Column[]) =>
    columns.map((column) => fieldText(column) + (column.role === 'key' ? ' KEY' : '')).join(', ');
  const [given, wanted] = [textOf(order.flatMap((at) => plan.columns[at] ?? [])), textOf(sink.columns)];
  if (given !== wanted) {
    if (wanted.includes('DECIMAL')) throw new Unsupported(`Converting ${given} to ${wanted}`);
    throw new Refusal(`The SELECT gives ${given}, but ${sink.name} has ${wanted}.`);
  }
  const started = startQuery(catalog, { prefix: 'INSERTQUERY', sql, sink, properties, plan, order });
  return { id: `stream/\`${sink.name}\`/create`, ...started };
}

export function control(catalog: Catalog, { action, queryId }: Control): Command {
  const queries = [...catalog.persistent.values()].filter(({ id, sink }) =>
    queryId ? id === queryId : sink,
  );
  if (queryId !== undefined && queries.length === 0) throw new Refusal(`Unknown queryId: ${queryId}`);
  for (const query of queries) {
    if (!query.sink)
      throw new Refusal(`${query.id} belongs to a source table, and runs until that is dropped.`);
    if (action === 'TERMINATE') {
      terminate(catalog, query);
    } else {
      catalog.effect(() => {
        query.paused = action === 'PAUSE';
        query.catchUp();
      });
    }
  }
  const verb = action.toLowerCase();
  return { id: `${verb}/${queryId ?? 'ALL'}/execute`, message: `Query ${verb}d.` };
}
