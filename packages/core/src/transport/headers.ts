// The media types of ksqlDB's streams, and the headers that a gateway adds.
export const V1 = 'application/vnd.ksql.v1+json';
export const DELIMITED = 'application/vnd.ksqlapi.delimited.v1';

/** A gateway's response header for a named query: `push` or `pull`. */
export const QUERY_KIND_HEADER = 'ksqlkit-query';
/**
 * A gateway's response header: the longest time in milliseconds between two lines. It sends blank lines to
 * keep to it.
 */
export const HEARTBEAT_HEADER = 'ksqlkit-heartbeat-ms';

/** The revision of what clients and gateways add to queries. Those of 0.2.0 name none. docs/tunnel.md describes it. */
export const REVISION = 2;
/** The `@type` with which a gateway answers a statement that names a revision. It means that it follows tables itself. */
export const GATEWAY_ENTITY = 'ksqlkit_gateway';
