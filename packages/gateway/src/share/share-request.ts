// Extracts from a query request what sharing, caching and filtering need. This is done synchronously, so that
// the parsed body need not be kept.
import {
  isPushQuery,
  limitOf,
  readProperty,
  splitStatements,
  wire,
  type SqlType,
} from '@ksqlkit/core/internal';
import * as v from 'valibot';
import type { Call } from '../base/call.ts';
import type { ParameterValues } from '../base/caller.ts';
import { GatewayError } from '../base/gateway-error.ts';
import type { NamedQuery } from '../named/named-query.ts';
import { literalWriter } from '../named/parameters.ts';
import type { RowRules } from '../named/row-rules.ts';
import { mayShowDeletes } from '../rows/accept.ts';
import type { FilterOptions } from '../rows/filter.ts';

/** The fields that clients add to the body of a /query-stream request. docs/tunnel.md describes them. */
export const shareFields = {
  share: v.nullish(
    v.object({
      viewer: v.nullish(v.pipe(v.string(), v.maxLength(100))),
      place: v.nullish(v.pipe(v.string(), v.maxLength(100))),
      rows: v.nullish(v.pipe(v.number(), v.safeInteger(), v.minValue(0))),
      idleTimeoutMs: v.nullish(v.number()),
    }),
  ),
  table: v.nullish(v.object({ retainMs: v.nullish(v.pipe(v.number(), v.gtValue(0))) })),
};

type ShareFields = v.InferOutput<v.ObjectSchema<typeof shareFields, undefined>> & {
  readonly parameters: ParameterValues;
};

/** The body to send to ksqlDB, after the policy has checked it. */
export interface QueryBody {
  readonly sql: string;
  readonly properties: object;
  readonly requestProperties: object;
  readonly sessionVariables?: object | undefined;
}

export interface ShareRequest extends FilterOptions {
  readonly sql: string;
  readonly accept: string;
  readonly push: boolean;
  /** Equal for two requests that would get the same result from ksqlDB. */
  readonly identity: string;
  /** The request's `auto.offset.reset`. */
  readonly from: string | undefined;
  /**
   * The request's `share` field. Undefined if the client did not ask to share, or the request rules sharing
   * out.
   */
  readonly share: NonNullable<ShareFields['share']> | undefined;
  /** True if the result must go through `filterRows` when the query is not shared. */
  readonly filtered: boolean;
}

const NO_RULES: RowRules = { match: [] };
/**
 * Longer SQL is not shared. A shared query keeps its request in memory, and two callers are unlikely to send
 * the same text of this length.
 */
const MAX_SHARED_SQL = 64 * 1024;
const MAX_MATCH_LENGTH = 1024;

/**
 * Returns undefined for a query that is simply forwarded. Throws a GatewayError if the query's rows must be
 * filtered and the caller asks for a format that the filter cannot read.
 */
export function shareRequestOf(
  { request, caller }: Call,
  given: ShareFields,
  body: QueryBody,
  named?: NamedQuery,
): ShareRequest | undefined {
  if (!named && !given.share) return undefined;
  const { sql, properties, requestProperties } = body;
  const rules = named?.rules ?? NO_RULES;
  const acceptHeader = request.headers.get('accept') ?? '*/*';
  const accept = acceptHeader === '*/*' ? wire.DELIMITED : acceptHeader;
  const forTable = Boolean(given.table);

  const mustFilter = rules.match.length > 0 || (named?.mustFilterDeletes && mayShowDeletes(accept));
  if (mustFilter && accept !== wire.V1 && accept !== wire.DELIMITED)
    throw new GatewayError(
      406,
      `This query's rows are checked, so they come only as ${wire.V1} or ${wire.DELIMITED}.`,
    );
  const filtered = Boolean(mustFilter || (named?.push && accept === wire.V1 && (forTable || rules.retainMs)));

  const statements = sql.length > MAX_SHARED_SQL ? [] : splitStatements(sql);
  const tokens = statements.length === 1 ? (statements[0]?.tokens ?? []) : [];
  const endless = isPushQuery(tokens) && limitOf(tokens) === Infinity;
  const resumes =
    /^true$/i.test(readProperty(properties, 'ksql.query.push.v2.continuation.tokens.enabled') ?? '') ||
    Object.keys(requestProperties).length > 0;
  const share = (endless && !resumes && accept === wire.V1 && given.share) || undefined;
  if (!share && !filtered && !rules.cacheMs) return undefined;

  const retainMs = rules.retainMs ?? (share && given.table?.retainMs) ?? undefined;
  const normalizedSql = tokens.map(({ text }) => text).join(' ') || sql;
  const settings = [properties, requestProperties, body.sessionVariables ?? {}].map(sorted);
  return {
    sql,
    accept,
    push: named?.push ?? true,
    rules: retainMs === rules.retainMs ? rules : { ...rules, retainMs },
    values: rules.match.map(([, name]) =>
      named?.writeParameter(name, given.parameters, caller, checked(name, named)),
    ),
    identity: JSON.stringify([normalizedSql, settings, accept, rules.key, retainMs]),
    from: readProperty(properties, 'auto.offset.reset'),
    share,
    forTable,
    filtered,
  };
}

/**
 * Returns a function that checks a parameter's value against its declared type, and returns the value
 * unchanged.
 */
function checked(name: string, { types }: NamedQuery): (value: unknown) => unknown {
  return (value) => {
    if (literalWriter(types.get(name) as SqlType)(value).length <= MAX_MATCH_LENGTH) return value;
    throw new GatewayError(
      400,
      `The parameter ${name} is too long to match: over ${MAX_MATCH_LENGTH} characters.`,
    );
  };
}

function sorted(settings: object): string[] {
  return Object.entries(settings)
    .map(([name, value]) => JSON.stringify([name, String(value)]))
    .sort();
}
