// What the other packages may use of the core, beyond its public entry. None of it is published.
export { KsqlClient } from './client/client.ts';
export { scriptText } from './admin/script-text.ts';
export { KsqlReadClient } from './client/read-client.ts';
export { excerpt, messageOf } from './base/errors.ts';
export { chunksOf, lineBlocks, type ReadChunk } from './transport/body.ts';
export { concat } from './base/bytes.ts';
export { closedError, isClosedError, onAbort, Scope, startTimer } from './base/scope.ts';
export { Session } from './session/session.ts';
export { type HttpRequest } from './session/request.ts';
export { meaningOf, serverError } from './replies/server-error.ts';
export { fetchTransport } from './transport/fetch.ts';
export { type CreateTransport, type Fetch, type Reply, type Send } from './transport/transport.ts';
export { type AnySchema, type Schema } from './insert/schema.ts';
export { isReadOnly } from './insert/target.ts';
export { openPatiently } from './live/open.ts';
export { CatchUp, SETTLE_MS, SHOW_QUERIES, type Listing } from './live/catch-up.ts';
export {
  columnOf,
  findKey,
  keyMissing,
  plainKey,
  planKey,
  windowOf,
  type KeyPlan,
  type Source,
} from './live/key.ts';
export { Retention } from './live/retention.ts';
export { readSelect, type Select } from './live/select.ts';
export { checkPositive } from './base/checks.ts';
export { resolveUrl, type Properties } from './session/options.ts';
export { resolveValues } from './values/options.ts';
export { type TlsOptions } from './transport/transport.ts';
export { DELIMITED, HEARTBEAT_HEADER, QUERY_KIND_HEADER, V1 } from './transport/headers.ts';
export { MAX_PARAMETER_DEPTH } from './query/named.ts';
export { keyword, tokenize, tokenValue, type Token } from './sql/lexer.ts';
export { scalarLiteral } from './sql/literal.ts';
export { quoteName, quoteString } from './values/quote.ts';
export { isPushQuery, limitOf, lineAt, singleStatement, splitStatements } from './sql/statements.ts';
export { render, Sql, type Part } from './sql/tag.ts';
export { Channel, type Link } from './transport/tunnel/channel.ts';
export {
  CREDIT,
  DATA,
  decodeFrame,
  END,
  frameEncoder,
  MAX_FRAME_BYTES,
  MISSED_HEARTBEATS,
  PING,
  REQUEST,
  RESET,
  RESPONSE,
  WINDOW_BYTES,
  type Frame,
} from './transport/tunnel/frames.ts';
export { PROBE_PATH, TUNNEL_HEADER, TUNNEL_PATH, TUNNEL_VERSION } from './transport/tunnel/transport.ts';
export { fromBase64 } from './base/bytes.ts';
export { isRecord, show } from './base/checks.ts';
export { sqlText } from './values/dialects.ts';
export { fingerprint } from './values/fingerprint.ts';
export { camelCase, withKeys } from './values/names.ts';
export {
  parseColumns,
  parseType,
  SCALARS,
  type Field,
  type ScalarKind,
  type SqlType,
} from './values/types.ts';
export { Misfit, valueWriter, within } from './values/write.ts';
