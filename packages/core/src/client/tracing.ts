import { InsertError, KsqlError, messageOf } from '../base/errors.ts';
import { isClosedError } from '../base/scope.ts';
import type { StreamQueryOptions } from '../query/open.ts';
import type { NamedQuery } from '../query/request.ts';
import { ServerError } from '../replies/server-error.ts';
import type { ClientOptions } from '../session/options.ts';
import type { Session } from '../session/session.ts';
import type { Sql } from '../sql/tag.ts';

export type EndSpan = (error?: unknown) => void;

/** What a call works on. */
export interface CallTarget {
  /** SQL, or a named query. */
  query?: unknown;
  source?: string;
  /** The row or rows of an insert. */
  rows?: unknown;
}

/**
 * Runs a call in a span, which ends when `work` settles. A stream calls `keepOpen` instead, and later ends
 * the span with the function that this returns. Anything that `work` throws becomes a rejection.
 */
export type Trace = <T>(
  name: string,
  work: (keepOpen: () => EndSpan) => T | Promise<T>,
  subject?: CallTarget,
) => Promise<T>;

const KIND_CLIENT = 2;
const STATUS_ERROR = 2;

/** Names and attributes are those of OpenTelemetry's conventions for database client spans. */
export function createTrace({ tracer, traceSql }: ClientOptions, session: Session): Trace {
  return async (name, work, { query, source, rows } = {}) => {
    if (!tracer) return work(() => () => undefined);
    const given = (query as Partial<Sql> | null | undefined)?.text ?? query;
    const text = traceSql && typeof given === 'string' ? given : undefined;
    const procedure = (given as Partial<NamedQuery> | undefined)?.name;
    const server = serverOf(session.url);
    const attributes = {
      'db.system.name': 'ksqldb',
      'db.operation.name': name,
      'db.collection.name': source,
      'db.stored_procedure.name': procedure,
      'db.operation.batch.size': Array.isArray(rows) && rows.length > 1 ? rows.length : undefined,
      'db.query.text': text,
      ...server,
    };
    // A span for SQL has no target in its name, because the SQL is not parsed for one.
    const target = source ?? procedure ?? (query ? '' : Object.values(server).join(':'));
    return tracer.startActiveSpan(
      `${name} ${target}`.trim(),
      { kind: KIND_CLIENT, attributes },
      async (span) => {
        const state = { ended: false, keptOpen: false };
        const end: EndSpan = (error) => {
          if (state.ended) return;
          state.ended = true;
          const failed = isFailure(error);
          // The call may have moved to another node.
          const last = { ...serverOf(session.url), ...(failed && failureOf(error)) };
          for (const [key, value] of Object.entries(last)) span.setAttribute(key, value);
          // Error messages repeat statements and values, so the message is recorded only if the SQL is.
          if (failed) span.setStatus({ code: STATUS_ERROR, message: text && messageOf(error) });
          span.end();
        };
        try {
          const result = await work(() => {
            state.keptOpen = true;
            return end;
          });
          if (!state.keptOpen) end();
          return result;
        } catch (error) {
          end(error);
          throw error;
        }
      },
    );
  };
}

function serverOf(url: string): Record<string, string | number> {
  // A relative URL on a server has no host.
  if (!url.startsWith('http')) return {};
  const { hostname, port, protocol } = new URL(url);
  return {
    'server.address': hostname.replace(/[[\]]/g, ''),
    'server.port': Number(port || (protocol === 'https:' ? 443 : 80)),
  };
}

function failureOf(error: unknown): Record<string, string> {
  const type = error instanceof KsqlError ? error.code : error instanceof Error ? error.name : '_OTHER';
  // An insert or a script wraps the server's error.
  let cause = error;
  while (cause instanceof KsqlError && !(cause instanceof ServerError)) cause = cause.cause;
  return {
    'error.type': type,
    ...(cause instanceof ServerError && {
      'db.response.status_code': String(cause.errorCode ?? cause.status),
    }),
  };
}

/** Closing on purpose is not a failure, unless it left rows unconfirmed. */
function isFailure(error: unknown): boolean {
  const cause = error instanceof InsertError && error.unconfirmed.length === 0 ? error.cause : error;
  return error !== undefined && !isClosedError(cause);
}

/** Returns options that also call `end` when the query stream has finished. */
export function endingWith<R>(end: EndSpan, options: StreamQueryOptions<R>): StreamQueryOptions<R> {
  return {
    ...options,
    onStateChange(state, error) {
      if (state !== 'open' && state !== 'reconnecting') end(error);
      options.onStateChange?.(state, error);
    },
  };
}
