// What Kysely can say and ksqlDB cannot do. The server would refuse most of it too, but only as a syntax error.
import { UsageError } from '@ksqlkit/core';
import type { OperationNodeKind } from 'kysely';

export function lacks(what: string, instead = ''): never {
  throw new UsageError(`ksqlDB has no ${what}. ${instead}`.trim());
}

type Refusal = [what: string, instead?: string];

export const MISSING_NODES: Partial<Record<OperationNodeKind, Refusal>> = {
  UpdateQueryNode: ['UPDATE', 'Insert a row with the same key.'],
  DeleteQueryNode: ['DELETE', 'A row leaves a table when its topic gets a tombstone.'],
  MergeQueryNode: ['MERGE', 'An insert replaces the row with the same key.'],
  OnConflictNode: ['ON CONFLICT', 'An insert replaces the row with the same key.'],
  OnDuplicateKeyNode: ['ON DUPLICATE KEY', 'An insert replaces the row with the same key.'],
  OrActionNode: ['INSERT OR …', 'An insert replaces the row with the same key.'],
  ReturningNode: ['RETURNING'],
  OutputNode: ['OUTPUT'],
  OrderByNode: ['ORDER BY', 'Sort the rows once they have come.'],
  OffsetNode: ['OFFSET', 'Filter on a key.'],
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
