// Checks the JSON body of a request, and builds a new one from what was checked.
import { excerpt, isRecord, keyword, mergeProperties, tokenize, tryParseJson } from '@ksqlkit/core/internal';
import * as v from 'valibot';
import type { GatewayOptions } from '../api.ts';
import type { Call } from '../base/call.ts';
import { forbidden, GatewayError, tooManyParts } from '../base/gateway-error.ts';
import { hasMoreParts } from '../base/json.ts';
import type { Limits } from '../base/limits.ts';
import { namedQueries, type NamedQuery } from '../named/named-query.ts';
import { Policy, type InsertRule } from '../policy/policy.ts';
import { shareFields, shareRequestOf, type ShareRequest } from '../share/share-request.ts';

/** The most properties or variables in a request. */
const MAX_SETTINGS = 10_000;

const record = v.nullish(v.custom<Record<string, unknown>>(isRecord), {});
const settings = v.pipe(
  record,
  v.check((given) => Object.keys(given).length <= MAX_SETTINGS),
  v.check((given) => Object.values(given).every((value) => value === null || typeof value !== 'object')),
);
const statementsBody = v.object({
  ksql: v.string(),
  streamsProperties: settings,
  requestProperties: settings,
  sessionVariables: settings,
  commandSequenceNumber: v.nullish(v.pipe(v.number(), v.safeInteger())),
  revision: shareFields.revision,
});
const queryBody = v.object({
  sql: v.optional(v.string()),
  name: v.optional(v.string()),
  parameters: record,
  properties: settings,
  requestProperties: settings,
  sessionVariables: settings,
  ...shareFields,
});
const legacyQueryBody = v.object({ ksql: v.optional(v.string(), '') });
const insertBody = v.object({ target: v.string(), properties: settings });
const closeBody = v.object({ queryId: v.string() });

/**
 * A request that has passed the checks. It keeps little besides `body`, whose size counts towards the limits.
 * Parsed JSON can take thirty times the memory of its text, so it must not be kept across an `await`.
 */
export interface CheckedRequest {
  readonly body: string;
  /** The length of any other strings that it keeps. These count too. */
  readonly otherLength?: number;
}

export interface CheckedStatements extends CheckedRequest {
  /** True if the statements only read, so that they can be retried on another node. */
  readonly read: boolean;
  readonly multiStatement: boolean;
  /** The time that they may take beyond the timeout for one statement. */
  readonly extraMs: number;
  /** The entries of `allow.insert` whose `match` the rows must still be checked against. */
  readonly insertRules: ReadonlyMap<string, InsertRule>;
  /** True if they describe a source for a caller that may only insert into it. The reply must then be redacted. */
  readonly describesTarget: boolean;
  /** True if they are a live table's look-up. The gateway does not run them, and replies that it will follow the table itself. */
  readonly asksForGateway: boolean;
}

export interface CheckedQuery extends CheckedRequest {
  /** True for PRINT. `body` is then in the format of `POST /query`. */
  readonly print: boolean;
  /** True for a push query, which counts towards `limits.startsPerCaller`. */
  readonly push: boolean;
  readonly named?: NamedQuery | undefined;
  /** Set if the query may be shared, cached or filtered. */
  readonly shareRequest?: ShareRequest | undefined;
}

export interface CheckedInsert extends CheckedRequest {
  /** Set if the rows must be checked against a `match`. */
  readonly rule?: InsertRule | undefined;
  /** The source's exact name. */
  readonly source: string;
}

/**
 * ksqlDB replies only when it has run every statement of a request, and one DDL statement takes about this
 * long.
 */
const STATEMENT_MS = 1000;

/** Each method takes a request's text. It returns what to send to ksqlDB, or throws a GatewayError. */
export class RequestChecker {
  readonly policy: Policy;
  readonly named: ReadonlyMap<string, NamedQuery>;
  readonly #limits: Limits;

  constructor(options: GatewayOptions, limits: Limits) {
    this.#limits = limits;
    this.named = namedQueries(options.queries);
    this.policy = new Policy(options, limits);
  }

  statements({ caller }: Call, text: string): CheckedStatements {
    const given = this.#parse(statementsBody, text);
    const sql = this.policy.sql(given.ksql, given.sessionVariables, caller, '/ksql');
    const body = JSON.stringify({
      ksql: sql.text,
      sessionVariables: sql.sessionVariables,
      streamsProperties: this.policy.properties(given.streamsProperties),
      requestProperties: this.policy.requestProperties(given.requestProperties),
      commandSequenceNumber: this.policy.commandNumber(given.commandSequenceNumber),
    });
    let read = true;
    let count = 0;
    let extraMs = -STATEMENT_MS;
    for (const verb of verbsOf(sql.text)) {
      count++;
      read &&= /^(SHOW|LIST|DESCRIBE|EXPLAIN)$/.test(verb);
      // An ASSERT has its own TIMEOUT clause.
      extraMs += verb === 'ASSERT' ? Infinity : STATEMENT_MS;
    }
    return {
      body,
      read,
      multiStatement: count > 1,
      extraMs: Math.max(extraMs, 0),
      insertRules: sql.insertRules,
      describesTarget: sql.describes > 0,
      asksForGateway: Boolean(given.revision),
    };
  }

  query(call: Call, text: string): CheckedQuery {
    const { caller, logFields } = call;
    const given = this.#parse(queryBody, text);
    if ((given.sql === undefined) === (given.name === undefined))
      throw new GatewayError(400, 'A query needs either sql or a name.');
    const named = given.name === undefined ? undefined : this.named.get(given.name);
    if (given.name !== undefined && !named)
      throw forbidden(`a query named ${excerpt(given.name)}`, 'queries', '--queries');
    logFields.query = named?.name;
    const { text: sql, sessionVariables } = named
      ? { text: named.sql(given.parameters, caller, this.#limits.bodyBytes), sessionVariables: undefined }
      : this.policy.sql(given.sql ?? '', given.sessionVariables, caller, '/query-stream');
    const properties = mergeProperties<object>(this.policy.properties(given.properties), named?.properties);
    const requestProperties = this.policy.requestProperties(given.requestProperties);
    if (isPrint(sql))
      return {
        body: JSON.stringify({ ksql: sql, sessionVariables, streamsProperties: properties }),
        print: true,
        push: false,
      };
    const body = { sql, sessionVariables, properties, requestProperties };
    const shareRequest = shareRequestOf(call, given, body, named);
    // The identity counts twice, because the name of the shared query or cached reply contains a copy.
    const otherLength = shareRequest
      ? shareRequest.sql.length + 2 * shareRequest.identity.length + (shareRequest.table?.view?.length ?? 0)
      : 0;
    const push = named?.push ?? hasEmit(sql);
    return { body: JSON.stringify(body), print: false, push, named, shareRequest, otherLength };
  }

  /** `POST /query` is ksqlDB's older route, and the only one on which PRINT returns every record. */
  legacyQuery(text: string): CheckedQuery {
    const { ksql } = this.#parse(legacyQueryBody, text);
    const print = isPrint(ksql);
    if (!this.policy.allowsAll) throw forbidden(print ? 'PRINT' : 'POST /query');
    return { body: text, print, push: hasEmit(ksql) };
  }

  /** `text` is the first line of an `/inserts-stream` request. */
  insert(text: string): CheckedInsert {
    const given = this.#parse(insertBody, text);
    const { target, source, rule } = this.policy.target(given.target);
    const properties = this.policy.properties(given.properties);
    return { body: `${JSON.stringify({ target, properties })}\n`, source, rule };
  }

  closeQuery(text: string): CheckedRequest & { queryId: string } {
    const { queryId } = this.#parse(closeBody, text);
    return { body: JSON.stringify({ queryId }), queryId };
  }

  /** Returns only the fields that the schema names, so that nothing unchecked reaches ksqlDB. */
  #parse<Schema extends v.GenericSchema>(schema: Schema, text: string): v.InferOutput<Schema> {
    if (hasMoreParts(text, this.#limits.parts)) throw tooManyParts('The request');
    const json = tryParseJson(text);
    if (json === undefined) throw new GatewayError(400, 'The request is not JSON.');
    const result = v.safeParse(schema, json, { abortEarly: true });
    if (result.success) return result.output;
    const [issue] = result.issues;
    throw new GatewayError(
      400,
      `The request is malformed at ${v.getDotPath(issue)?.slice(0, 80) ?? 'its top'}.`,
    );
  }
}

/** Yields the first word of each statement. It keeps no tokens, so the SQL can be of any length. */
function* verbsOf(sql: string): Generator<string, void> {
  let atStart = true;
  for (const token of tokenize(sql)) {
    if (token.kind === 'comment') continue;
    if (atStart && token.text !== ';') yield keyword(token);
    atStart = token.text === ';';
  }
}

function hasEmit(sql: string): boolean {
  for (const token of tokenize(sql)) if (keyword(token) === 'EMIT') return true;
  return false;
}

function isPrint(sql: string): boolean {
  const [verb] = verbsOf(sql);
  return verb === 'PRINT';
}
