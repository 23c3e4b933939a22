// What the server says of the streams and tables that a query reads, and whether that has changed.
import { ConnectionError, KsqlError } from '../base/errors.ts';
import type { Scope } from '../base/scope.ts';
import { ServerError } from '../replies/server-error.ts';
import type { TableServer } from '../table/server.ts';
import { quoteName } from '../values/quote.ts';

/** Part of the reply to `DESCRIBE`, as the server spells it. */
export interface Source {
  readonly type?: string;
  readonly topic?: string;
  readonly partitions?: number;
  readonly windowType?: string | null;
  readonly keyFormat?: string;
  readonly valueFormat?: string;
  readonly timestamp?: string;
  readonly fields?: readonly { readonly name: string; readonly type?: string; readonly schema?: unknown }[];
  readonly readQueries?: readonly { readonly id: string }[];
  readonly writeQueries?: readonly { readonly id: string }[];
}

/** A push query runs on with the old columns and the old topic after its source has changed, so we end it with this. */
export class SourceChanged extends ConnectionError {
  constructor() {
    super('A stream or table that the query reads has been changed or dropped.');
  }
}

/**
 * Rejects if the server's error is retriable, and resolves to undefined after any other. A 5xx may be temporary all
 * the same, so `onFailure` is called with it first.
 */
export function askIfAllowed(
  server: TableServer,
  statement: string,
  scope: Scope,
  onFailure?: (error: ServerError) => void,
): Promise<unknown> {
  return server.ask(statement, scope).catch((error: unknown) => {
    if (!(error instanceof KsqlError) || error.retriable || scope.ended) throw error;
    if (error instanceof ServerError && error.status >= 500) onFailure?.(error);
    return undefined;
  });
}

export const describeStatement = (name: string) => `DESCRIBE ${quoteName(name)};`;

export function sourceOf(reply: unknown): Source | undefined {
  return (reply as { sourceDescription?: Source } | undefined)?.sourceDescription;
}

export async function describe(
  server: TableServer,
  name: string,
  scope: Scope,
  onFailure?: (error: ServerError) => void,
): Promise<Source | undefined> {
  return sourceOf(await askIfAllowed(server, describeStatement(name), scope, onFailure));
}

/** The id of the persistent query whose store a scan of this table reads. */
export function storeQueryOf({ type, readQueries, writeQueries }: Source): string | undefined {
  if (type !== 'TABLE') return undefined;
  // The query of a CREATE SOURCE TABLE writes to no topic, so it is listed among the readers.
  return (writeQueries?.[0] ?? readQueries?.find(({ id }) => id.startsWith('CST_')))?.id;
}

export function compareSources(before: Source, after: Source): 'same' | 'columns added' | 'changed' {
  const { length } = before.fields ?? [];
  // A table that is dropped and made again may look the same, but its query has a new id.
  const identity = (source: Source) => {
    const { type, topic, windowType, keyFormat, valueFormat, timestamp, fields } = source;
    const columns = fields?.slice(0, length);
    return JSON.stringify([
      type,
      topic,
      windowType,
      keyFormat,
      valueFormat,
      timestamp,
      columns,
      storeQueryOf(source),
    ]);
  };
  if (identity(before) !== identity(after)) return 'changed';
  return (after.fields?.length ?? 0) > length ? 'columns added' : 'same';
}
