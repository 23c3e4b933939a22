// What a request for a query asks of sharing. It is worked out in one step, while the request's parsed body is still there.
import { isPushQuery, limitOf, splitStatements, wire, type SqlType } from '@ksqlkit/core/internal';
import * as v from 'valibot';
import type { Call } from '../call.ts';
import type { NamedQuery } from '../named.ts';
import { literalWriter, type Values } from '../parameters.ts';
import { Refusal } from '../refusal.ts';
import type { RowRules } from './definition.ts';

/** What clients add to the body of a request to /query-stream. docs/tunnel.md describes it. */
export const wishFields = {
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

type Given = v.InferOutput<v.ObjectSchema<typeof wishFields, undefined>> & { readonly parameters: Values };

/** The body for ksqlDB, as the policy has passed it. */
export interface QueryBody {
  readonly sql: string;
  readonly properties: object;
  readonly requestProperties: object;
  readonly sessionVariables?: object | undefined;
}

export interface Wish {
  readonly sql: string;
  readonly accept: string;
  readonly push: boolean;
  readonly rules: RowRules;
  /** The caller's value for each column of the `match`. */
  readonly values: readonly unknown[];
  /** Equal for two requests that ksqlDB would answer alike. */
  readonly identity: string;
  /** The request's `auto.offset.reset`. */
  readonly from: string | undefined;
  /** Set if it asks to share, and nothing in the request itself is against that. */
  readonly share: NonNullable<Given['share']> | undefined;
  /** Whether a live table asks. */
  readonly forTable: boolean;
  /** Whether its rows must pass the filter if it is not shared. */
  readonly filtered: boolean;
}

const NO_RULES: RowRules = { match: [] };
/** A shared query keeps its request for as long as it runs. No two callers send the same one of such a length. */
const MAX_SHARED_SQL = 64 * 1024;
const MAX_MATCH_LENGTH = 1024;

/** Undefined for a query that is simply passed on. Throws a Refusal for one that could get around its filter. */
export function wishOf(
  { request, caller }: Call,
  given: Given,
  body: QueryBody,
  named?: NamedQuery,
): Wish | undefined {
  if (!named && !given.share) return undefined;
  const { sql, properties, requestProperties } = body;
  const rules = named?.rules ?? NO_RULES;
  const asked = request.headers.get('accept') ?? '*/*';
  const accept = asked === '*/*' ? wire.DELIMITED : asked;
  const forTable = Boolean(given.table);

  // Of the formats that ksqlDB has, these two show no deletes.
  const guarded =
    rules.match.length > 0 ||
    (named?.guardsDeletes && !/^application\/json$/.test(accept) && accept !== wire.DELIMITED);
  if (guarded && accept !== wire.V1 && accept !== wire.DELIMITED)
    throw new Refusal(
      406,
      `This query's rows are checked, so they come only as ${wire.V1} or ${wire.DELIMITED}.`,
    );
  const filtered = Boolean(guarded || (named?.push && accept === wire.V1 && (forTable || rules.retainMs)));

  const statements = sql.length > MAX_SHARED_SQL ? [] : splitStatements(sql);
  const tokens = statements.length === 1 ? (statements[0]?.tokens ?? []) : [];
  const endless = isPushQuery(tokens) && limitOf(tokens) === Infinity;
  const resumes =
    /^true$/i.test(property(properties, 'ksql.query.push.v2.continuation.tokens.enabled') ?? '') ||
    Object.keys(requestProperties).length > 0;
  const share = (endless && !resumes && accept === wire.V1 && given.share) || undefined;
  if (!share && !filtered && !rules.cacheMs) return undefined;

  const retainMs = rules.retainMs ?? (share && given.table?.retainMs) ?? undefined;
  const words = tokens.map(({ text }) => text).join(' ') || sql;
  const settings = [properties, requestProperties, body.sessionVariables ?? {}].map(sorted);
  return {
    sql,
    accept,
    push: named?.push ?? true,
    rules: retainMs === rules.retainMs ? rules : { ...rules, retainMs },
    values: rules.match.map(([, name]) => named?.spell(name, given.parameters, caller, checked(name, named))),
    identity: JSON.stringify([words, settings, accept, rules.key, retainMs]),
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
    throw new Refusal(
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
