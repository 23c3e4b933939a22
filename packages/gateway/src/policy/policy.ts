// Enforces the `allow` option. Each check throws a GatewayError, or returns what to send to ksqlDB.
import { UsageError } from '@ksqlkit/core';
import {
  checkOptionNames,
  DELETES_SUFFIX,
  excerpt,
  isRecord,
  keyword,
  quoteName,
  shortPropertyName,
  splitStatements,
  tokenize,
  tokenValue,
  type Token,
} from '@ksqlkit/core/internal';
import type { GatewayOptions } from '../api.ts';
import type { Caller } from '../base/caller.ts';
import { checkList } from '../base/checks.ts';
import { forbidden, GatewayError, tooManyParts } from '../base/gateway-error.ts';
import type { Limits } from '../base/limits.ts';
import { rewriteTokens } from '../base/rewrite-tokens.ts';
import { expandVariables } from './variables.ts';

type Settings = Record<string, unknown>;

const OFFSET = /^(earliest|latest)$/i;
/** Below 10 MB, which is ksqlDB's default. The cache takes ksqlDB's memory, so a caller may only shrink it. */
const CACHE_BYTES = /^\d{1,7}$/;
const FLAG = /^(true|false)$/i;

/** The properties that every caller may set, because live queries need them, and the allowed values of each. */
const SAFE_PROPERTIES = new Map([
  ['auto.offset.reset', OFFSET],
  ['cache.max.bytes.buffering', CACHE_BYTES],
  // The client checks with this whether an empty result came from a scan that failed.
  ['ksql.query.pull.table.scan.enabled', /^false$/i],
  ['ksql.query.push.v2.enabled', FLAG],
  ['ksql.query.push.v2.continuation.tokens.enabled', FLAG],
]);
const CONTINUATION_TOKEN = 'request.ksql.query.push.continuation.token';

/**
 * The most DESCRIBE statements to redact in one request, unless `allow.insert` has more sources than this. Their
 * whole reply is held in memory.
 */
const MAX_DESCRIBES = 10;

/** An entry of `allow.insert` with a `match`. */
export interface InsertRule {
  /** The parameter of the caller that each column must equal. */
  readonly match: Readonly<Record<string, string>>;
}

/** SQL that the policy allows, and the checks that the route must still make. */
export interface CheckedSql {
  readonly text: string;
  readonly sessionVariables?: Settings;
  /** The sources with a `match` that it inserts into, by their exact names. */
  readonly insertRules: Map<string, InsertRule>;
  /** How many of its statements describe a source for a caller that may only insert into it. */
  describes: number;
}

export class Policy {
  readonly allowsAll: boolean;
  readonly #read: boolean | undefined;
  readonly #targets: Map<string, InsertRule | undefined>;
  readonly #properties: Set<string>;
  readonly #limits: Limits;

  constructor(options: GatewayOptions, limits: Limits) {
    const { allow = {} } = options;
    this.allowsAll = allow === 'all';
    const given = allow === 'all' ? {} : allow;
    checkOptionNames(given, ['read', 'insert', 'properties'], 'allow');
    if (given.read !== undefined && typeof given.read !== 'boolean')
      throw new UsageError('allow.read must be true or false.');
    this.#targets = insertTargets(given.insert ?? []);
    this.#read = this.allowsAll || (given.read ?? (readsByDefault(options) ? undefined : false));
    this.#properties = new Set(checkList('allow.properties', given.properties ?? []).map(shortPropertyName));
    this.#limits = limits;
  }

  checkRead(caller: Caller): void {
    if (!this.#reads(caller))
      throw forbidden('reading, except by named queries', 'allow.read', 'leave out --no-read');
  }

  /**
   * Checks every statement. Comments are replaced with spaces, so that ksqlDB cannot disagree with the gateway
   * about where one ends.
   */
  sql(given: string, variables: Settings, caller: Caller, route: '/ksql' | '/query-stream'): CheckedSql {
    if (this.allowsAll)
      return { text: given, sessionVariables: variables, insertRules: new Map(), describes: 0 };
    const expanded = expandVariables(given, variables, this.#limits, route === '/ksql');
    const text = rewriteTokens(expanded, this.#limits.parts, ({ kind, text }) => {
      if (kind === 'unterminated') throw forbidden('SQL with a quote or comment that is never closed');
      return kind === 'comment' ? blank(text) : text;
    });
    const checked = { text, insertRules: new Map<string, InsertRule>(), describes: 0 };
    for (const { tokens } of splitStatements(text)) this.#checkStatement(tokens, caller, checked);
    if (checked.describes > Math.max(MAX_DESCRIBES, this.#targets.size)) throw tooManyParts('The SQL');
    // Only /ksql checks a `match` and redacts a description. ksqlDB runs neither kind of statement as a query
    // anyway.
    if (route !== '/ksql' && checked.insertRules.size + checked.describes > 0)
      throw new GatewayError(403, 'The gateway passes on this statement only to /ksql.');
    return checked;
  }

  /**
   * Checks the target of `/inserts-stream`. ksqlDB reads it like a name in SQL: exact if quoted, otherwise in
   * upper case.
   */
  target(given: string): { target: string; source: string; rule?: InsertRule | undefined } {
    const [token] = tokenize(given);
    const source = token?.kind === 'quoted' && token.text === given ? tokenValue(token) : given.toUpperCase();
    if (this.allowsAll) return { target: given, source };
    return { target: quoteName(source), source, rule: this.#checkInsert(source) };
  }

  properties(given: Settings): Settings {
    for (const [name, value] of this.allowsAll ? [] : Object.entries(given)) {
      const short = shortPropertyName(name);
      if (this.#properties.has(short) || SAFE_PROPERTIES.get(short)?.test(String(value))) continue;
      const what = `${SAFE_PROPERTIES.has(short) ? 'that value of ' : ''}the property ${excerpt(name)}`;
      throw forbidden(what, 'allow.properties', '--allow-property');
    }
    return given;
  }

  /** Only a continuation token is allowed. The other request properties are for requests between ksqlDB's nodes. */
  requestProperties(given: Settings): Settings {
    const other = Object.keys(given).find((name) => name !== CONTINUATION_TOKEN);
    if (other !== undefined && !this.allowsAll) throw forbidden(`the request property ${excerpt(other)}`);
    return given;
  }

  /**
   * ksqlDB holds one of its 100 workers for up to 5 s while it waits to reach a `commandSequenceNumber`. Only DDL
   * gives a caller such a number, so it is dropped for a caller that may run none.
   */
  commandNumber(given: number | null | undefined): number | null | undefined {
    return this.allowsAll ? given : undefined;
  }

  #reads({ parameters }: Caller): boolean {
    return this.#read ?? parameters === undefined;
  }

  #checkStatement(tokens: readonly Token[], caller: Caller, checked: CheckedSql): void {
    const target = insertTarget(tokens);
    if (target !== undefined) {
      const rule = this.#checkInsert(target);
      if (rule) checked.insertRules.set(target, rule);
    } else if (!readsSources(tokens)) {
      throw forbidden(statementLabel(tokens));
    } else if (!this.#reads(caller) && this.#describesTarget(tokens)) {
      checked.describes++;
    } else {
      this.checkRead(caller);
    }
  }

  /**
   * True for `DESCRIBE` of a source in `allow.insert`, which a client sends before it inserts, and of a table whose
   * stream for deletes is there. The client tries the name as given, and after a 400 tries it in upper case.
   */
  #describesTarget(tokens: readonly Token[]): boolean {
    const [verb, noun] = tokens.slice(0, 2).map(keyword);
    const isOneSource = verb === 'DESCRIBE' && noun !== 'STREAMS' && noun !== 'TABLES' && tokens.length === 2;
    const name = isOneSource ? nameOf(tokens[1]) : undefined;
    const isListed = (source: string) =>
      this.#targets.has(source) || this.#targets.has(source + DELETES_SUFFIX);
    if (name === undefined || !isListed(name.toUpperCase())) return false;
    if (isListed(name)) return true;
    throw new GatewayError(400, `The gateway knows no source named ${quoteName(name)}.`);
  }

  #checkInsert(name: string): InsertRule | undefined {
    if (this.#targets.has(name)) return this.#targets.get(name);
    throw forbidden(`inserts into ${excerpt(name)}`, 'allow.insert', '--allow-insert');
  }
}

/**
 * False if any named query or insert restricts rows by caller. A caller's own SQL would bypass that
 * restriction.
 */
export function readsByDefault({ allow, queries = {} }: GatewayOptions): boolean {
  const inserts = (allow === 'all' ? undefined : allow?.insert) ?? [];
  const entries: unknown[] = [...Object.values(queries), ...inserts];
  return !entries.some((entry) => isRecord(entry) && (entry.match ?? entry.supplied));
}

/** Checks `allow.insert`, and indexes its entries by name, both as written and in upper case. */
function insertTargets(entries: unknown): Map<string, InsertRule | undefined> {
  const shape = 'allow.insert must be an array of strings, none of them empty, or of {source, match}.';
  if (!Array.isArray(entries)) throw new UsageError(shape);
  const targets = new Map<string, InsertRule | undefined>();
  for (const given of entries as unknown[]) {
    const entry = isRecord(given) ? given : { source: given };
    checkOptionNames(entry, ['source', 'match'], 'an entry of allow.insert');
    const { source, match } = entry;
    if (typeof source !== 'string' || !source) throw new UsageError(shape);
    // A match that is undefined or empty would let every caller write every row.
    const parameters = isRecord(match) ? Object.values(match) : [];
    if (
      'match' in entry &&
      !(parameters.length > 0 && parameters.every((it) => it && typeof it === 'string'))
    )
      throw new UsageError(
        `The match for ${source} must map columns to parameters, as {ACCOUNT: 'account'} does.`,
      );
    const rule = match ? ({ match: { ...match } } as InsertRule) : undefined;
    for (const name of new Set([source, source.toUpperCase()])) {
      if (targets.has(name) && (rule ?? targets.get(name)))
        throw new UsageError(`allow.insert has ${name} twice, so it is unclear which match holds.`);
      targets.set(name, rule);
    }
  }
  return targets;
}

/**
 * Replaces everything except line breaks with spaces. A regular expression would use about 100 bytes for each
 * character replaced.
 */
function blank(comment: string): string {
  const bytes = new Uint8Array(comment.length);
  for (let at = 0; at < bytes.length; at++) {
    const code = comment.charCodeAt(at);
    bytes[at] = code === 0x0a || code === 0x0d ? code : 0x20;
  }
  return new TextDecoder().decode(bytes);
}

function nameOf(token: Token | undefined): string | undefined {
  return token?.kind === 'word' || token?.kind === 'quoted' ? tokenValue(token) : undefined;
}

function statementLabel(tokens: readonly Token[]): string {
  const words = tokens.slice(0, 2).map(keyword);
  if (words[0] === 'INSERT') return 'INSERT other than INSERT INTO … VALUES';
  return words[0] ? excerpt(words.join(' ').trim()) : 'a statement that it cannot classify';
}

/** True for SELECT, and for listing or describing streams and tables. */
function readsSources(tokens: readonly Token[]): boolean {
  const [verb, noun, last] = tokens.slice(0, 3).map(keyword);
  if (verb === 'SELECT') return true;
  if (tokens.length !== (last === 'EXTENDED' ? 3 : 2)) return false;
  if (verb === 'SHOW' || verb === 'LIST') return noun === 'STREAMS' || noun === 'TABLES';
  // `DESCRIBE CONNECTOR EXTENDED` could be about a connector with that name.
  const aboutOther = last !== undefined && (noun === 'CONNECTOR' || noun === 'FUNCTION');
  return verb === 'DESCRIBE' && nameOf(tokens[1]) !== undefined && !aboutOther;
}

/** The source that `INSERT INTO name [(columns)] VALUES …` writes to. Undefined for any other statement. */
export function insertTarget(tokens: readonly Token[]): string | undefined {
  if (keyword(tokens[0]) !== 'INSERT' || keyword(tokens[1]) !== 'INTO') return undefined;
  const values = tokens[3]?.text === '(' ? tokens.findIndex(({ text }) => text === ')') + 1 : 3;
  const plain = keyword(tokens[values]) === 'VALUES' && !tokens.some((token) => keyword(token) === 'SELECT');
  return plain ? nameOf(tokens[2]) : undefined;
}
