import * as v from 'valibot';
import { ProtocolError } from '../base/errors.ts';
import { ServerError } from '../replies/server-error.ts';
import { checkReply } from '../replies/shape.ts';
import type { CallOptions } from '../session/options.ts';
import type { Session } from '../session/session.ts';
import { sql } from '../sql/tag.ts';
import { listOf, optionalText } from './fields.ts';
import { queryInfo, type QueryInfo } from './query-info.ts';
import { readEntity } from './read.ts';

export interface FieldDescription {
  name: string;
  /** As ksqlDB prints it, such as `DECIMAL(10, 2)` or `ARRAY<STRING>`. */
  type: string;
  isKey: boolean;
  /** Whether it is filled from the Kafka record's headers, and so cannot be inserted. */
  isHeader: boolean;
}

export interface SourceDescription {
  name: string;
  /** `'STREAM'` or `'TABLE'`. */
  type: string;
  fields: FieldDescription[];
  topic: string;
  keyFormat: string;
  valueFormat: string;
  /** The persistent queries that read from it. */
  readQueries: QueryInfo[];
  /** The persistent queries that write to it. */
  writeQueries: QueryInfo[];
  /** The column that gives a row's time, when that is not the Kafka record's own. */
  timestampColumn: string | undefined;
  /** `'TUMBLING'`, `'HOPPING'` or `'SESSION'`, for a windowed source. */
  windowType: string | undefined;
  /** The statement that created it. */
  sqlStatement: string;
  /** The sources that must be dropped before this one can be. */
  sourceConstraints: string[];
}

/** One level of a type. `typeText` checks the deeper levels one by one, so that it can limit the depth. */
const typeLevel = v.object({
  type: v.string(),
  fields: v.nullish(v.array(v.object({ name: v.string(), schema: v.unknown() }))),
  memberSchema: v.nullish(v.unknown()),
  parameters: v.nullish(v.object({ precision: v.nullish(v.number()), scale: v.nullish(v.number()) })),
});

export const fieldList = v.array(
  v.object({ name: v.string(), schema: v.unknown(), type: v.nullish(v.string()) }),
);

const description = v.object({
  sourceDescription: v.object({
    name: v.string(),
    type: v.string(),
    fields: fieldList,
    topic: v.string(),
    keyFormat: v.string(),
    valueFormat: v.string(),
    readQueries: listOf(queryInfo),
    writeQueries: listOf(queryInfo),
    timestamp: optionalText,
    windowType: optionalText,
    statement: v.string(),
    sourceConstraints: listOf(v.string()),
  }),
});

/** Describes the source with exactly this name, or else the one with it in upper case. */
export async function describeSource(
  session: Session,
  name: string,
  options: CallOptions,
): Promise<SourceDescription> {
  const describe = (exact: string) =>
    readEntity(session, sql`DESCRIBE ${sql.id(exact)};`, description, options);
  const reply = await describe(name).catch((error: unknown) => {
    const upper = name.toUpperCase();
    if (error instanceof ServerError && error.status === 400 && upper !== name) return describe(upper);
    throw error;
  });
  const { fields, timestamp, statement, ...rest } = reply.sourceDescription;
  return {
    ...rest,
    fields: describeFields(fields, session.limits.depth),
    timestampColumn: timestamp,
    sqlStatement: statement,
  };
}

export function describeFields(
  fields: v.InferOutput<typeof fieldList>,
  maxDepth: number,
): FieldDescription[] {
  return fields.map(({ name, schema, type }) => ({
    name,
    type: typeText(schema, maxDepth),
    isKey: type === 'KEY',
    isHeader: type === 'HEADER',
  }));
}

/** Prints a described type the way that query headers do. */
function typeText(schema: unknown, depthLeft: number): string {
  if (depthLeft < 0) {
    throw new ProtocolError("A column's type nests too deep. Raise limits.depth.", {
      code: 'limit_exceeded',
    });
  }
  const { type, fields, memberSchema, parameters } = checkReply(typeLevel, schema);
  const inner = (member: unknown) => typeText(member, depthLeft - 1);
  if (type === 'ARRAY') return `ARRAY<${inner(memberSchema)}>`;
  // DESCRIBE omits the key's type. Every format that can store a map uses strings.
  if (type === 'MAP') return `MAP<STRING, ${inner(memberSchema)}>`;
  if (type === 'STRUCT') {
    return `STRUCT<${fields?.map((field) => `\`${field.name}\` ${inner(field.schema)}`).join(', ') || ' '}>`;
  }
  if (type === 'DECIMAL' && parameters?.precision)
    return `DECIMAL(${parameters.precision}, ${parameters.scale ?? 0})`;
  return type;
}
