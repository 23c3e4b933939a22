import { isRecord } from '../base/checks.ts';
import type { StatementOptions } from '../session/options.ts';
import type { Session } from '../session/session.ts';
import { prepare } from '../sql/prepare.ts';
import { isPushQuery, limitOf } from '../sql/statements.ts';
import { Sql, type Gives, type TypedSql } from '../sql/tag.ts';
import { resolveValues, type ValueOptions } from '../values/options.ts';
import type { Row } from '../values/read-row.ts';
import type { StandardSchema } from './standard-schema.ts';

/** A call to one of a gateway's `queries`. */
export interface NamedQuery<R = Row> extends Gives<R> {
  readonly name: string;
  /** Already in a form that JSON carries exactly. */
  readonly parameters: Readonly<Record<string, unknown>>;
}

export type Query<R = Row> = string | TypedSql<R> | NamedQuery<R>;

export interface QueryOptions<R = Row> extends StatementOptions {
  /** Any Standard Schema, such as valibot's or zod's. Each row is checked, and replaced by its output. */
  schema?: StandardSchema<R>;
  /** Laid over the client's `values`. */
  values?: ValueOptions;
}

/** A query with the client's settings fixed into it, which can be sent any number of times. */
export interface QueryRequest {
  readonly body: Readonly<Record<string, unknown>>;
  /** Unknown for a named query, until the gateway says. */
  readonly push: boolean | undefined;
  readonly limit: number;
  readonly values: Required<ValueOptions>;
}

export function queryRequest(
  session: Session,
  query: Query<unknown>,
  options: QueryOptions<unknown>,
): QueryRequest {
  const values = options.values ? resolveValues(options.values, session.values) : session.values;
  const { properties, variables } = session.settings(options);
  if (isNamedQuery(query)) {
    return {
      body: { name: query.name, parameters: query.parameters, properties },
      push: undefined,
      limit: Infinity,
      values,
    };
  }
  const { text, tokens, sessionVariables } = prepare(query, variables);
  return {
    body: { sql: text, properties, sessionVariables },
    push: isPushQuery(tokens),
    limit: limitOf(tokens),
    values,
  };
}

function isNamedQuery(query: unknown): query is NamedQuery<unknown> {
  return (
    !(query instanceof Sql) && isRecord(query) && typeof query.name === 'string' && isRecord(query.parameters)
  );
}
