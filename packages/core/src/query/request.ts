import { isRecord } from '../base/checks.ts';
import { OnDemand } from '../base/on-demand.ts';
import type { Scope } from '../base/scope.ts';
import type { StatementOptions } from '../session/options.ts';
import type { Session } from '../session/session.ts';
import type { HasRowType, TypedSql } from '../sql/tag.ts';
import { resolveValues, type ValueOptions } from '../values/options.ts';
import type { Row } from '../values/read-row.ts';
import type { Header } from './frames.ts';
import type { StandardSchema } from './standard-schema.ts';

/** A call to one of a gateway's `queries`. */
export interface NamedQuery<R = Row> extends HasRowType<R> {
  readonly name: string;
  /** Encoded so that JSON carries them exactly. */
  readonly parameters: Readonly<Record<string, unknown>>;
}

export type Query<R = Row> = string | TypedSql<R> | NamedQuery<R>;

export interface QueryOptions<R = Row> extends StatementOptions {
  /** Any Standard Schema, such as valibot's or zod's. Each row is checked, and replaced by its output. */
  schema?: StandardSchema<R>;
  /** Overrides the client's `values` for this call. */
  values?: ValueOptions;
}

/** A query with a copy of the client's settings, ready to be sent any number of times. */
export interface QueryRequest {
  readonly body: Readonly<Record<string, unknown>>;
  /** Undefined for a named query, whose kind the gateway reports in its response. */
  readonly push: boolean | undefined;
  /** The query's `LIMIT`, or Infinity. */
  readonly limit: number;
  /** Set if the SQL has a `LIMIT`. */
  readonly sqlWithoutLimit?: string;
  readonly values: Required<ValueOptions>;
  /** Called when a pull query on a table ends with no rows. Throws if the query has really failed. */
  readonly checkEmpty?: (header: Header, scope: Scope) => Promise<void>;
  /** Gives each row as the text of its values, in place of an object. */
  readonly asText?: boolean;
}

/** A query with the settings that the client had at the call. Building its request may have to fetch code. */
export interface PendingRequest {
  readonly values: Required<ValueOptions>;
  readonly build: (scope: Scope) => Promise<QueryRequest>;
}

export const SQL_REQUEST = /* @__PURE__ */ new OnDemand('reads SQL', () => import('./sql-request.ts'));

export function pendingRequest(
  session: Session,
  query: Query<unknown>,
  options: QueryOptions<unknown> & { limit?: unknown },
): PendingRequest {
  const values = options.values ? resolveValues(options.values, session.values) : session.values;
  const { properties, variables } = session.settings(options);
  const { limit } = options;
  const build = async (scope: Scope) => {
    if (isNamedQuery(query)) {
      const body = { name: query.name, parameters: query.parameters, properties };
      return { body, push: undefined, limit: Infinity, values };
    }
    const { sqlRequest } = await SQL_REQUEST.load(scope);
    return { ...sqlRequest(session, query, { properties, variables, limit }), values };
  };
  return { values, build };
}

function isNamedQuery(query: unknown): query is NamedQuery<unknown> {
  return isRecord(query) && typeof query.name === 'string' && isRecord(query.parameters);
}
