// What a request for a query asks of sharing. It is worked out in one step, while the request's parsed body is still there.
import { isPushQuery, limitOf, splitStatements, wire, type SqlType } from '@ksqlkit/core/internal';
import * as v from 'valibot';
import type { Call } from '../base/call.ts';
import type { ParameterValues } from '../base/caller.ts';
import { GatewayError } from '../base/gateway-error.ts';
import type { NamedQuery } from '../named/named-query.ts';
import { literalWriter } from '../named/parameters.ts';
import type { RowRules } from '../named/row-rules.ts';
import type { FilterOptions } from '../rows/filter.ts';

/** What clients add to the body of a request to /query-stream. docs/tunnel.md describes it. */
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

/** The body for ksqlDB, as the policy has passed it. */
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
  /** Equal for two requests that ksqlDB would answer alike. */
  readonly identity: string;
  /** The request's `auto.offset.reset`. */
  readonly from: string | undefined;
  /** Set if it asks to share, and nothing in the request itself is against that. */
  readonly share: NonNullable<ShareFields['share']> | undefined;
  /** Whether its rows must pass the filter if it is not shared. */
  readonly filtered: boolean;
}

const NO_RULES: RowRules = { match: [] };
/** A shared query keeps its request for as long as it runs. No two callers send the same one of such a length. */
const MAX_SHARED_SQL = 64 * 1024;
const MAX_MATCH_LENGTH = 1024;

/** Undefined for a query that is simply passed on. Throws a GatewayError for one that could get around its filter. */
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

  // Of the formats that ksqlDB has, these two show no deletes.
  const mustFilter =
    rules.match.length > 0 ||
    (named?.mustFilterDeletes && !/^application\/json$/.test(accept) && accept !== wire.DELIMITED);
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
    /^true$/i.test(property(properties, 'ksql.query.push.v2.continuation.tokens.enabled') ?? '') ||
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
    from: property(properties, 'auto.offset.reset'),
    share,
    forTable,
    filtered,
  };
}

/** Gives a parameter's value as it is, once it is known to fit its declared type. */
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

/** A Kafka Streams property has two names. Given both, and differently, it has no value that can be relied on. */
function property(properties: object, name: string): string | undefined {
  const given = Object.entries(properties).filter(
    ([each]) => each === name || each === `ksql.streams.${name}`,
  );
  return [...new Set(given.map(([, value]) => String(value)))].join() || undefined;
}
