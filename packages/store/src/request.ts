import { UsageError, type Query } from '@ksqlkit/core';
import { fingerprint, isRecord, type Sql } from '@ksqlkit/core/internal';
import type { InitialRows, QueryKind } from './kind.ts';

/** The arguments of one call of a hook. */
export interface QueryRequest {
  readonly kind: QueryKind;
  readonly query: Query<unknown> | undefined;
  readonly options: { readonly schema?: unknown; readonly view?: unknown };
  readonly initialRows: readonly unknown[] | undefined;
  /** Equal if the queries and options are, apart from the view. Of a schema it says only whether there is one. */
  readonly queryKey: string;
  readonly viewKey: string;
}

export function toRequest(
  kind: QueryKind,
  query: Query<unknown> | null | undefined,
  { initialRows, ...options }: InitialRows<unknown> & QueryRequest['options'] = {},
): QueryRequest {
  if (initialRows != null && !Array.isArray(initialRows))
    throw new UsageError('initialRows must be an array, such as the rows of what executeQuery gives.');
  const { schema, view, ...rest } = options;
  const given = Object.entries(rest).filter(([, value]) => value !== undefined);
  // The parts of an `sql` fragment tell values from SQL text. Its rendered text does not.
  // `instanceof` would bring the lexer into a page that has only named queries.
  const text = (query as Partial<Sql> | null | undefined)?.parts ?? query;
  const queryKey = fingerprint([kind.name, text, Object.fromEntries(given), !schema]);
  return {
    kind,
    query: query ?? undefined,
    options: { ...options, ...copyOf({ ...rest, view }) },
    initialRows,
    queryKey,
    viewKey: viewKeyOf(view),
  };
}

/** Copies plain objects and arrays. Other components share a request, and its owner may go on to change a reactive one. */
function copyOf<T>(value: T): T {
  if (Array.isArray(value)) return value.map(copyOf) as T;
  if (!isRecord(value) || Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([name, each]) => [name, copyOf(each)])) as T;
}

/** A fingerprint ignores the order of an object's fields, which matters in `orderBy`. */
function viewKeyOf(view: unknown): string {
  const orderBy = isRecord(view) ? [view.orderBy].flat().filter(isRecord) : [];
  return fingerprint([view, orderBy.flatMap((columns) => Object.keys(columns))]);
}

/** True if the two differ at most in their view. */
export function isSameQuery(a: QueryRequest, b: QueryRequest): boolean {
  return a.queryKey === b.queryKey && a.options.schema === b.options.schema;
}
