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
