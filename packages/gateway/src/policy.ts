// What a caller may ask of the database. Each check throws a Refusal, or gives what to send on.
import { UsageError } from '@ksqlkit/core';
import {
  excerpt,
  keyword,
  quoteName,
  splitStatements,
  tokenize,
  tokenValue,
  type Token,
} from '@ksqlkit/core/internal';
import type { GatewayCaller, GatewayOptions } from './api.ts';
import { checkKeys, checkList } from './checks.ts';
import { forbidden, Refusal } from './refusal.ts';
import { expandVariables, rewrite } from './variables.ts';

type Settings = Record<string, unknown>;

const OFFSET = /^(earliest|latest)$/i;
/** Under 10 MB, which is the server's default: it is the server's memory. */
const CACHE_BYTES = /^\d{1,7}$/;
const FLAG = /^(true|false)$/i;

/** What live queries need, with the values that each may have. */
const SAFE_PROPERTIES = new Map([
  ['auto.offset.reset', OFFSET],
  ['ksql.streams.auto.offset.reset', OFFSET],
  ['cache.max.bytes.buffering', CACHE_BYTES],
  ['ksql.streams.cache.max.bytes.buffering', CACHE_BYTES],
  ['ksql.query.push.v2.enabled', FLAG],
  ['ksql.query.push.v2.continuation.tokens.enabled', FLAG],
]);
const CONTINUATION_TOKEN = 'request.ksql.query.push.continuation.token';

/** A token takes far more memory than its text, so their number is limited too. */
const BYTES_PER_TOKEN = 16;
const MIN_TOKENS = 100_000;

export class Policy {
  readonly allowsAll: boolean;
  readonly #read: boolean | undefined;
  readonly #targets: Set<string>;
  readonly #properties: Set<string>;
  readonly #bodyBytes: number;

  constructor(allow: GatewayOptions['allow'] = {}, bodyBytes: number, hasTenants: boolean) {
    this.allowsAll = allow === 'all';
    const given = allow === 'all' ? {} : allow;
    checkKeys('allow', given, ['read', 'insert', 'properties']);
    if (typeof (given.read ?? true) !== 'boolean') throw new UsageError('allow.read must be true or false.');
    this.#read = this.allowsAll || (given.read ?? (hasTenants ? false : undefined));
    const targets = checkList('allow.insert', given.insert ?? []);
    this.#targets = new Set(targets.flatMap((name) => [name, name.toUpperCase()]));
    this.#properties = new Set(checkList('allow.properties', given.properties ?? []));
    this.#bodyBytes = bodyBytes;
  }

  checkRead(caller: GatewayCaller): void {
    if (!this.#reads(caller))
      throw forbidden('reading, except by named queries', 'allow.read', 'leave out --no-read');
  }

  /** Checks every statement of a text. Comments are blanked out, so that no one can differ on where they end. */
  sql(
    given: string,
    variables: Settings,
    caller: GatewayCaller,
    route: '/ksql' | '/query-stream',
  ): { text: string; sessionVariables?: Settings } {
    if (this.allowsAll) return { text: given, sessionVariables: variables };
    let count = 0;
    const expanded = expandVariables(given, variables, this.#bodyBytes, route === '/ksql');
    const text = rewrite(expanded, ({ kind, text }) => {
      if (++count > Math.max(this.#bodyBytes / BYTES_PER_TOKEN, MIN_TOKENS))
        throw new Refusal(413, "The SQL has too many parts to check. Raise the gateway's limits.bodyBytes.");
      if (kind === 'unterminated') throw forbidden('SQL with a quote or comment that is never closed');
      return kind === 'comment' ? text.replace(/[^\r\n]/g, ' ') : text;
    });
    for (const { tokens } of splitStatements(text)) this.#checkStatement(tokens, caller);
    return { text };
  }

  /** Checks the target of `/inserts-stream`, which the server reads as it would a name in SQL. */
  target(given: string): string {
    if (this.allowsAll) return given;
    const [token] = tokenize(given);
    const name = token?.kind === 'quoted' && token.text === given ? tokenValue(token) : given.toUpperCase();
    this.#checkInsert(name);
    return quoteName(name);
  }

  properties(given: Settings): Settings {
    for (const [name, value] of this.allowsAll ? [] : Object.entries(given)) {
      if (this.#properties.has(name) || SAFE_PROPERTIES.get(name)?.test(String(value))) continue;
      const what = `${SAFE_PROPERTIES.has(name) ? 'that value of ' : ''}the property ${excerpt(name)}`;
      throw forbidden(what, 'allow.properties', '--allow-property');
    }
    return given;
  }

  /** The others are how the nodes of a cluster talk to each other. */
  requestProperties(given: Settings): Settings {
    const other = Object.keys(given).find((name) => name !== CONTINUATION_TOKEN);
    if (other !== undefined && !this.allowsAll) throw forbidden(`the request property ${excerpt(other)}`);
    return given;
  }

  #reads({ parameters }: GatewayCaller): boolean {
    return this.#read ?? parameters === undefined;
  }

  #checkStatement(tokens: readonly Token[], caller: GatewayCaller): void {
    const target = insertTarget(tokens);
    if (target !== undefined) this.#checkInsert(target);
    else if (!readsSources(tokens)) throw forbidden(inWords(tokens));
    else if (!this.#reads(caller) && !this.#describesTarget(tokens)) this.checkRead(caller);
  }

  /** A client describes its target before it inserts: by the name it was given, then after a 400 in upper case. */
  #describesTarget(tokens: readonly Token[]): boolean {
    const [verb, noun] = tokens.slice(0, 2).map(keyword);
    const name =
      verb === 'DESCRIBE' && noun !== 'STREAMS' && tokens.length === 2 ? nameOf(tokens[1]) : undefined;
    if (name === undefined || !this.#targets.has(name.toUpperCase())) return false;
    if (this.#targets.has(name)) return true;
    throw new Refusal(400, `The gateway knows no source named ${quoteName(name)}.`);
  }

  #checkInsert(name: string): void {
    if (!this.#targets.has(name))
      throw forbidden(`inserts into ${excerpt(name)}`, 'allow.insert', '--allow-insert');
  }
}

function nameOf(token: Token | undefined): string | undefined {
  return token?.kind === 'word' || token?.kind === 'quoted' ? tokenValue(token) : undefined;
}

function inWords(tokens: readonly Token[]): string {
  const words = tokens.slice(0, 2).map(keyword);
  if (words[0] === 'INSERT') return 'INSERT other than INSERT INTO … VALUES';
  return words[0] ? excerpt(words.join(' ').trim()) : 'a statement that it cannot classify';
}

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
function insertTarget(tokens: readonly Token[]): string | undefined {
  if (keyword(tokens[0]) !== 'INSERT' || keyword(tokens[1]) !== 'INTO') return undefined;
  const values = tokens[3]?.text === '(' ? tokens.findIndex(({ text }) => text === ')') + 1 : 3;
  const plain = keyword(tokens[values]) === 'VALUES' && !tokens.some((token) => keyword(token) === 'SELECT');
  return plain ? nameOf(tokens[2]) : undefined;
}
