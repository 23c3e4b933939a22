// What the other packages may use of the core, beyond its public entry. None of it is published.
// A name belongs here only if a second copy could disagree with the client's.

// Building a client, or a gateway's way upstream, on another transport.
export { KsqlClient } from './client/client.ts';
export { preloadQueryCode } from './client/preload.ts';
export { KsqlReadClient } from './client/read-client.ts';
export type { AnySchema, Schema } from './insert/schema.ts';
export { resolveUrl, type Properties } from './session/options.ts';
export type { HttpRequest } from './session/request.ts';
export type { Node } from './session/nodes.ts';
export { Session } from './session/session.ts';
export { fetchTransport } from './transport/fetch.ts';
export type { CreateTransport, Fetch, Reply, Send, TlsOptions } from './transport/transport.ts';

// Lifetimes, bodies and messages.
export { concat, fromBase64 } from './base/bytes.ts';
export { ExpiringCache } from './base/cache.ts';
export { checkChoice, checkPositive, isRecord, show } from './base/checks.ts';
export { ASYNC_DISPOSE } from './base/closeable.ts';
export { excerpt, messageOf } from './base/errors.ts';
export { checkOptionNames } from './base/option-names.ts';
export { mergeProperties, readProperty, shortPropertyName } from './base/properties.ts';
export { closedError, isClosedError, Scope, startTimer } from './base/scope.ts';
export { chunksOf, lineBlocks, tryParseJson, type ReadChunk } from './transport/body.ts';

// What the server says, and how to keep up with it.
export { printLineReader } from './admin/print-lines.ts';
export { openWithRetries } from './client/open-with-retries.ts';
export { readConnection } from './query/connection.ts';
export { FrameReader, type QueryFrame } from './query/frames.ts';
export { RECONNECT, Reconnects } from './query/reconnects.ts';
export { classifyError } from './replies/server-error.ts';
export * as wire from './transport/wire.ts';

// Following a table, and its views.
export { BackgroundWork } from './base/background.ts';
export * as follow from './follow/index.ts';
export { ChangeReader, serialize, SETTLE_MS, type RowChange, type TableEvent } from './table/changes.ts';
export { positionOf, RowLayout, type KeyPlan } from './table/layout.ts';
export { TableRows } from './table/rows.ts';
export type { TableQuery, TableServer, TextConnection } from './table/server.ts';
export { cellsOf, cellsReader, type Cells, type TextRow } from './values/cells.ts';
export * as views from './view/index.ts';

// SQL, read and written as the server does.
export { scriptStatements, scriptText, type ScriptStatement } from './admin/script-text.ts';
export { keyword, tokenize, tokenValue, type Token } from './sql/lexer.ts';
export { scalarLiteral } from './sql/literal.ts';
export { isPushQuery, limitOf, lineAt, singleStatement, splitStatements } from './sql/statements.ts';
export { render, Sql, type Part } from './sql/tag.ts';
export { quoteName, quoteString } from './values/quote.ts';

// Column types and their values.
export { describeFields, describeSource } from './admin/describe.ts';
export { listStreams, listTables } from './admin/listings.ts';
export { DELETES_SUFFIX } from './insert/deletes.ts';
export { isReadOnly } from './insert/source-statement.ts';
export { decodeParameter } from './values/decode-parameter.ts';
export { MAX_PARAMETER_DEPTH } from './values/encode-parameter.ts';
export { sqlText, typeName } from './values/encodings.ts';
export { fingerprint } from './values/fingerprint.ts';
export { camelCase, withKeys } from './values/names.ts';
export { resolveValues } from './values/options.ts';
export {
  parseColumns,
  parseType,
  printColumns,
  SCALARS,
  type Field,
  type ScalarKind,
  type SqlType,
} from './values/types.ts';
export { InvalidValue, valueWriter, prependPath } from './values/write.ts';
