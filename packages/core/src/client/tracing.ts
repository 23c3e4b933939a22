import { InsertError, KsqlError, messageOf } from '../base/errors.ts';
import { isClosedError } from '../base/scope.ts';
import type { StreamQueryOptions } from '../query/open.ts';
import type { ClientOptions } from '../session/options.ts';
import { Sql } from '../sql/tag.ts';

export type End = (error?: unknown) => void;

/**
 * Runs a call in a span, which ends when `work` settles. A stream calls `keepOpen`, and then ends the
 * span itself with the function that this gives. Whatever `work` throws becomes a rejection.
 */
export type Trace = <T>(
  name: string,
  work: (keepOpen: () => End) => T | Promise<T>,
  statement?: unknown,
) => Promise<T>;

const KIND_CLIENT = 2;
const STATUS_ERROR = 2;

export function createTrace({ tracer, traceSql }: ClientOptions, url: string): Trace {
  return async (name, work, statement) => {
    if (!tracer) return work(() => () => undefined);
    const given = statement instanceof Sql ? statement.text : statement;
    const text = traceSql && typeof given === 'string' ? given : undefined;
    const attributes = {
      'db.system.name': 'ksqldb',
      'db.operation.name': name,
      'db.query.text': text,
      'server.address': new URL(url).hostname,
    };
    return tracer.startActiveSpan(`ksqldb ${name}`, { kind: KIND_CLIENT, attributes }, async (span) => {
      const state = { ended: false, keptOpen: false };
      const end: End = (error) => {
        if (state.ended) return;
        state.ended = true;
        if (isFailure(error)) {
          span.setAttribute('error.type', error instanceof KsqlError ? error.code : '_OTHER');
          // Messages repeat statements and values, so one is kept only where the SQL is.
          span.setStatus({ code: STATUS_ERROR, message: text && messageOf(error) });
        }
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
    });
  };
}

/** Closing on purpose is no failure, unless it left rows in doubt. */
function isFailure(error: unknown): boolean {
  const cause = error instanceof InsertError && error.unconfirmed.length === 0 ? error.cause : error;
  return error !== undefined && !isClosedError(cause);
}

/** The same options, which also call `end` when the query stream is over. */
export function endingWith<R>(end: End, options: StreamQueryOptions<R>): StreamQueryOptions<R> {
  return {
    ...options,
    onStateChange(state, error) {
      if (state !== 'open' && state !== 'reconnecting') end(error);
      options.onStateChange?.(state, error);
    },
  };
}
