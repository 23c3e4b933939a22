import { ApiError, UnsupportedError } from '../errors.ts';
import type { SourceType } from '../sql/ast.ts';

/** A request's properties. */
export type Properties = ReadonlyMap<string, unknown>;

/** A Kafka Streams property, which may also be given with ksqlDB's prefix. */
function streamsProperty(properties: Properties, name: string): unknown {
  return properties.get(name) ?? properties.get(`ksql.streams.${name}`);
}

/** Unless told otherwise, a table is read from its start and a stream from its end. */
export function readsFromEarliest(properties: Properties, type: SourceType): boolean {
  const reset =
    streamsProperty(properties, 'auto.offset.reset') ?? (type === 'TABLE' ? 'earliest' : 'latest');
  if (reset === 'earliest' || reset === 'latest') return reset === 'earliest';
  if (typeof reset === 'string' && /^(none|by_duration:.*)$/.test(reset))
    throw new UnsupportedError(`auto.offset.reset=${reset}`);
  throw new ApiError(`Invalid value ${JSON.stringify(reset)} for configuration auto.offset.reset`);
}

/** Whether the record cache is on, which keeps only the last change to each key between two commits. */
export function isCached(properties: Properties): boolean {
  const bytes =
    streamsProperty(properties, 'statestore.cache.max.bytes') ??
    streamsProperty(properties, 'cache.max.bytes.buffering');
  if (bytes != null && !/^"?\d+"?$/.test(JSON.stringify(bytes)))
    throw new ApiError(`Invalid value ${JSON.stringify(bytes)} for the size of the cache`);
  return bytes !== 0 && bytes !== '0';
}
