// Extracts from a query request what sharing, caching and filtering need. This is done synchronously, so that
// the parsed body need not be kept.
import {
  isPushQuery,
  limitOf,
  mergeProperties,
  readProperty,
  splitStatements,
  wire,
  type Properties,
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
      always: v.nullish(v.boolean()),
    }),
  ),
  table: v.nullish(
    v.object({
      retainMs: v.nullish(v.pipe(v.number(), v.gtValue(0))),
      load: v.optional(v.picklist(['replay', 'scan'])),
      view: v.optional(v.unknown()),
      names: v.optional(v.picklist(['exact', 'camelCase'])),
      hasKey: v.optional(v.boolean()),
    }),
  ),
  revision: v.nullish(v.number()),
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

/** What a live table asks for, if the gateway is to follow it. */
export interface TableRequest {
  /** The view as JSON, which takes far less memory than the parsed one. */
  readonly view: string | undefined;
  readonly names: 'exact' | 'camelCase' | undefined;
  /** True if the live table names its key itself. */
  readonly hasKey: boolean;
}

export interface ShareRequest extends FilterOptions {
  /** The name of a named query. */
  readonly name: string | undefined;
  /** True for a named query that the caller has not varied in any way. */
  readonly isAsDefined: boolean;
  /** False for clients of 0.2.0 and before. */
  readonly isCurrentRevision: boolean;
  readonly table: TableRequest | undefined;
  /** True if it turns the table cache off without `share: true`. A shared table may skip changes, so it is not shared. */
  readonly wantsEveryChange: boolean;
  readonly sql: string;
  readonly accept: string;
  readonly push: boolean;
  /** Equal for two requests that would get the same rows, if a push query starts from the same offset for both. */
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
const MAX_VIEW_LENGTH = 64 * 1024;
const CACHE_SIZES = ['cache.max.bytes.buffering', 'statestore.cache.max.bytes'];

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
  if (!named && !given.share && !given.revision) return undefined;
  const rules = named?.rules ?? NO_RULES;
  const acceptHeader = request.headers.get('accept') ?? '*/*';
  const accept = acceptHeader === '*/*' ? wire.DELIMITED : acceptHeader;

  const mustFilter = rules.match.length > 0 || (named?.mustFilterDeletes && mayShowDeletes(accept));
  if (mustFilter && accept !== wire.V1 && accept !== wire.DELIMITED)
    throw new GatewayError(
      406,
      `This query's rows are checked, so they come only as ${wire.V1} or ${wire.DELIMITED}.`,
    );
  const filtered = Boolean(
    mustFilter || (named?.push && accept === wire.V1 && (given.table ?? rules.retainMs)),
  );
  const described = describeRequest(given, body, accept, named);
  if (!described.share && !described.table && !filtered && !rules.cacheMs) return undefined;
  const values = rules.match.map(([, name]) =>
    named?.writeParameter(name, given.parameters, caller, checked(name, named)),
  );
  return { ...described, values, filtered };
}

/** The request that a viewer of a named query sends, if it varies nothing. `from` is for a definition that names no offset. */
export function warmRequestOf(named: NamedQuery, from = 'earliest'): { request: ShareRequest; body: string } {
  const properties = mergeProperties<Properties>({ 'auto.offset.reset': from }, named.properties);
  const body = { sql: named.sampleSql(), properties, requestProperties: {} };
  const given = {
    share: { always: true },
    table: from === 'earliest' ? {} : undefined,
    revision: wire.REVISION,
  };
  return {
    request: { ...describeRequest(given, body, wire.V1, named), values: [], filtered: false },
    body: JSON.stringify(body),
  };
}

function describeRequest(
  given: Omit<ShareFields, 'parameters'>,
  { sql, properties, requestProperties, sessionVariables = {} }: QueryBody,
  accept: string,
  named: NamedQuery | undefined,
): Omit<ShareRequest, 'values' | 'filtered'> {
  const statements = sql.length > MAX_SHARED_SQL ? [] : splitStatements(sql);
  const tokens = statements.length === 1 ? (statements[0]?.tokens ?? []) : [];
  const resumes =
    /^true$/i.test(readProperty(properties, 'ksql.query.push.v2.continuation.tokens.enabled') ?? '') ||
    Object.keys(requestProperties).length > 0;
  const isLive = isPushQuery(tokens) && limitOf(tokens) === Infinity && !resumes && accept === wire.V1;
  const share = (isLive && given.share) || undefined;
  const isCurrentRevision = Boolean(given.revision);
  const table = (isLive && isCurrentRevision && given.table) || undefined;

  const defined = named?.rules ?? NO_RULES;
  // A client of 0.2.0 drops old windows itself, so its retainMs is needed only if the definition has none.
  const asked = table
    ? table.retainMs
    : defined.retainMs === undefined
      ? share && given.table?.retainMs
      : undefined;
  const retainMs = asked && asked < (defined.retainMs ?? Infinity) ? asked : defined.retainMs;
  const rules = { ...defined, retainMs, load: named ? defined.load : table?.load };
  // Each tenant has its own clock for retainMs, so queries that tell tenants apart differently cannot share.
  const tenants = retainMs && rules.match.map(([column]) => column);
  const settings = (all: object) => sorted(isLive ? mergeProperties(all, { 'auto.offset.reset': '' }) : all);
  const normalizedSql = tokens.map(({ text }) => text).join(' ') || sql;
  const allSettings = [settings(properties), sorted(requestProperties), sorted(sessionVariables)];
  return {
    sql,
    name: named?.name,
    accept,
    push: named?.push ?? true,
    rules,
    identity: JSON.stringify([
      normalizedSql,
      allSettings,
      accept,
      rules.key,
      retainMs,
      tenants,
      rules.load === 'scan',
    ]),
    isAsDefined:
      named?.hasSqlParameters === false &&
      retainMs === defined.retainMs &&
      settings(properties).join() === settings(named.properties ?? {}).join(),
    from: readProperty(properties, 'auto.offset.reset')?.toLowerCase(),
    share,
    isCurrentRevision,
    forTable: Boolean(given.table),
    table: table && { view: viewText(table.view), names: table.names, hasKey: Boolean(table.hasKey) },
    wantsEveryChange:
      !given.table &&
      !share?.always &&
      CACHE_SIZES.some((name) => Number(readProperty(properties, name)) === 0),
  };
}

function viewText(view: unknown): string | undefined {
  const text = view === undefined ? undefined : JSON.stringify(view);
  if (text && text.length > MAX_VIEW_LENGTH)
    throw new GatewayError(400, `The view is over ${MAX_VIEW_LENGTH} characters long.`);
  return text;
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
