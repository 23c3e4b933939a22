// The SQL that Kysely can build and ksqlDB cannot run. The server would refuse most of it too, but only as a syntax error.
import { UsageError } from '@ksqlkit/core';
import type { OperationNodeKind } from 'kysely';

export function unsupported(what: string, instead = ''): never {
  throw new UsageError(`ksqlDB has no ${what}. ${instead}`.trim());
}

const USE_A_VIEW =
  "Use a view, which sorts and pages all of a query's rows: " +
  'executeQuery(toQuery(builder), {view: {orderBy, limit, offset}}), or the same option of liveTable. Leave limit() out of the builder.';

export const UNSUPPORTED_NODES: Partial<Record<OperationNodeKind, [what: string, instead?: string]>> = {
  UpdateQueryNode: ['UPDATE', 'Insert a row with the same key.'],
  DeleteQueryNode: ['DELETE', "Use the client's deleteFrom, which takes a key."],
  MergeQueryNode: ['MERGE', 'An insert replaces the row with the same key.'],
  OnConflictNode: ['ON CONFLICT', 'An insert replaces the row with the same key.'],
  OnDuplicateKeyNode: ['ON DUPLICATE KEY', 'An insert replaces the row with the same key.'],
  OrActionNode: ['INSERT OR …', 'An insert replaces the row with the same key.'],
  ReturningNode: ['RETURNING'],
  OutputNode: ['OUTPUT'],
  OrderByNode: ['ORDER BY', USE_A_VIEW],
  OffsetNode: ['OFFSET', USE_A_VIEW],
  FetchNode: ['FETCH', 'Use limit().'],
  TopNode: ['TOP', 'Use limit().'],
  WithNode: ['WITH queries', 'Create a stream or table for the inner query.'],
  SetOperationNode: ['UNION, INTERSECT or EXCEPT'],
  OverNode: ['OVER', 'Give toPushQuery a window.'],
  TupleNode: ['tuples'],
  JSONPathNode: ['JSON paths', "Reach into a STRUCT or ARRAY with ref(column, '->')."],
  ExplainNode: ['EXPLAIN that gives rows', "Use the client's explain(toQuery(builder))."],
};

export const OPERATORS = new Set(
  '=,!=,<>,<,<=,>,>=,+,-,*,/,%,||,in,not in,is,is not,like,not like,between,not,is distinct from,is not distinct from'.split(
    ',',
  ),
);

export const JOINS: Partial<Record<string, string>> = {
  InnerJoin: 'inner join',
  LeftJoin: 'left join',
  RightJoin: 'right join',
  FullJoin: 'full join',
};
