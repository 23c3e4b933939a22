// The media types of ksqlDB's streams, and the headers that a gateway adds.
export const V1 = 'application/vnd.ksql.v1+json';
export const DELIMITED = 'application/vnd.ksqlapi.delimited.v1';

/** A gateway's response header for a named query: `push` or `pull`. */
export const QUERY_KIND_HEADER = 'ksqlkit-query';
/**
 * A gateway's response header: the longest time in milliseconds between two lines. The gateway sends blank
 * lines so that no gap is longer.
 */
export const HEARTBEAT_HEADER = 'ksqlkit-heartbeat-ms';

/** The version of the query protocol between client and gateway. Version 0.2.0 sends none. See docs/tunnel.md. */
export const REVISION = 2;
/** The `@type` of a gateway's reply to a statement that carries REVISION. It says that the gateway maintains live tables itself. */
export const GATEWAY_ENTITY = 'ksqlkit_gateway';
