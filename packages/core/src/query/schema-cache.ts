import { parseColumns, type Field } from '../values/types.ts';

const MAX_SCHEMAS = 100;
const MAX_SCHEMA_LENGTH = 10_000;
const parsed = /* @__PURE__ */ new Map<string, { maxDepth: number; fields: Field[] }>();

/**
 * `parseColumns` with a cache. A service runs the same few pull queries all day, and getting the same array
 * each time also lets `rowReader` reuse its result.
 */
export function parseSchema(schema: string, maxDepth: number): Field[] {
  const known = parsed.get(schema);
  if (known?.maxDepth === maxDepth) return known.fields;
  const fields = parseColumns(schema, maxDepth);
  if (parsed.size >= MAX_SCHEMAS) parsed.clear();
  if (schema.length <= MAX_SCHEMA_LENGTH) parsed.set(schema, { maxDepth, fields });
  return fields;
}
