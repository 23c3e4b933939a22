// A Kafka Streams property has two names, such as `auto.offset.reset` and `ksql.streams.auto.offset.reset`.
// Read and merge properties only with these functions, so that both names behave the same.

/** ksqlDB and Kafka Streams settings, such as `{'auto.offset.reset': 'earliest'}`. */
export type Properties = Readonly<Record<string, string | number | boolean>>;

/** A property's name without the `ksql.streams.` prefix. */
export function shortPropertyName(name: string): string {
  return name.replace(/^ksql\.streams\./, '');
}

/**
 * The value of a property, as text, under either of its names. If the two names have different values, they
 * are joined with a comma, so that the result equals neither.
 */
export function readProperty(properties: object, shortName: string): string | undefined {
  const given = Object.entries(properties).filter(([name]) => shortPropertyName(name) === shortName);
  return [...new Set(given.map(([, value]) => String(value)))].join() || undefined;
}

/** Combines two sets of properties. An override replaces the property in `base` under either of its names. */
export function mergeProperties<T extends object>(base: T, overrides?: T): T {
  if (!overrides) return { ...base };
  const overridden = new Set(Object.keys(overrides).map(shortPropertyName));
  const kept = Object.entries(base).filter(([name]) => !overridden.has(shortPropertyName(name)));
  return { ...Object.fromEntries(kept), ...overrides };
}
