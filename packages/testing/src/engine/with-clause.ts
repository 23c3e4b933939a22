// The WITH clause of a CREATE.
import { ApiError, UnsupportedError } from '../errors.ts';
import type { Create, WithClause } from '../sql/ast.ts';
import { parseExpression } from '../sql/parse-expression.ts';
import { parseDuration } from '../sql/parse-select.ts';
import { parseAll } from '../sql/script.ts';
import type { Catalog } from './catalog.ts';
import { usesRegistry, type KeyWindow } from './physical-schema.ts';
import type { Plan } from './plan.ts';
import { Topic } from './topic.ts';

type Setting = WithClause extends Map<string, infer Value> ? Value : never;

const isText = (value: Setting) => typeof value === 'string';
const isWhole = (bits: number) => (value: Setting) =>
  /^-?\d+$/.test(String(value)) && Number(value) >= -1 && Number(value) < 2 ** (bits - 1);

const IS_VALID = new Map(
  Object.entries({
    KAFKA_TOPIC: isText,
    FORMAT: isText,
    KEY_FORMAT: isText,
    VALUE_FORMAT: isText,
    TIMESTAMP: isText,
    WINDOW_TYPE: isText,
    WINDOW_SIZE: isText,
    PARTITIONS: isWhole(32),
    REPLICAS: isWhole(16),
    // 65 bits, because the largest 64-bit value rounds up to 2^63 as a JavaScript number.
    RETENTION_MS: isWhole(65),
    WRAP_SINGLE_VALUE: (value: Setting) => /^(true|false)$/i.test(String(value)),
  }),
);

/** Checks the settings, and adds those that ksqlDB adds. `plan` is the query of a CREATE … AS SELECT. */
export function completeSettings({ name, type, settings }: Create, plan: Plan | undefined): WithClause {
  for (const [setting, value] of settings) {
    const isValid = IS_VALID.get(setting);
    if (!isValid) throw new UnsupportedError(`The property ${setting}`);
    if (plan && setting.startsWith('WINDOW_'))
      throw new ApiError(`${setting} cannot go with AS SELECT, whose query sets the window.`);
    if (!isValid(value)) throw new ApiError(`Invalid value ${String(value)} for property ${setting}.`);
  }
  if (settings.has('FORMAT') && (settings.has('KEY_FORMAT') || settings.has('VALUE_FORMAT')))
    throw new ApiError('FORMAT sets both formats, so it cannot go with KEY_FORMAT or VALUE_FORMAT.');
  const window = plan ? plan.window : windowOf(settings);
  if (type === 'TABLE' && !plan?.window && settings.has('RETENTION_MS'))
    throw new ApiError('Only a table that a windowed query writes takes RETENTION_MS.');
  const cleanup = type === 'STREAM' ? 'delete' : window ? 'compact,delete' : 'compact';
  const defaults: WithClause = new Map([['CLEANUP_POLICY', cleanup]]);
  if (plan) {
    const { partitions, retentionMs } = plan.source.topic;
    defaults
      .set('KAFKA_TOPIC', name)
      .set('PARTITIONS', partitions)
      .set('REPLICAS', 1)
      .set('RETENTION_MS', retentionMs);
  } else if (!settings.has('FORMAT')) {
    defaults.set('KEY_FORMAT', 'KAFKA');
  }
  return new Map([...defaults, ...settings]);
}

/** The window of a source that declares one with WINDOW_TYPE and WINDOW_SIZE. */
export function windowOf(settings: WithClause): KeyWindow | undefined {
  const [given, size] = ['WINDOW_TYPE', 'WINDOW_SIZE'].map((name) =>
    settings.get(name)?.toString().toUpperCase(),
  );
  const type = (['TUMBLING', 'HOPPING', 'SESSION'] as const).find((name) => name === given);
  if (given !== type) throw new ApiError('WINDOW_TYPE must be TUMBLING, HOPPING or SESSION.');
  if ((type === 'TUMBLING' || type === 'HOPPING') !== (size !== undefined))
    throw new ApiError(
      "TUMBLING and HOPPING windows need a WINDOW_SIZE, such as '10 SECONDS', and no others take one.",
    );
  return type && { type, sizeMs: size === undefined ? undefined : parseAll(size, parseDuration) };
}

export function formatOf(settings: WithClause, role: 'KEY' | 'VALUE'): string | undefined {
  return (settings.get(`${role}_FORMAT`) ?? settings.get('FORMAT'))?.toString().toUpperCase();
}

/** Whether the only value column is serialized on its own, with no record around it. */
export function isUnwrapped(settings: WithClause, valueFormat: string, valueColumns: number): boolean {
  const wraps = settings.get('WRAP_SINGLE_VALUE')?.toString().toLowerCase();
  if (wraps && valueColumns !== 1 && (valueColumns > 0 || !usesRegistry(valueFormat)))
    throw new ApiError('WRAP_SINGLE_VALUE needs exactly one value column.');
  if (wraps === 'true' && valueFormat === 'KAFKA')
    throw new ApiError('The KAFKA format cannot wrap a value.');
  return wraps === 'false' || valueFormat === 'KAFKA';
}

/** The name of the column that gives ROWTIME, or ''. */
export function timestampOf(settings: WithClause): string {
  if (!settings.has('TIMESTAMP')) return '';
  const column = parseAll(String(settings.get('TIMESTAMP')), parseExpression);
  if (column.kind === 'column') return column.name;
  throw new ApiError('TIMESTAMP must name a column.');
}

/** The topic that exists, or a new one that is not yet in the catalog. */
export function openTopic(catalog: Catalog, settings: WithClause): Topic {
  const name = String(settings.get('KAFKA_TOPIC') ?? '');
  if (!name) throw new ApiError('The WITH clause needs a KAFKA_TOPIC.');
  if (!/^(?!\.\.?$)[\w.-]{1,249}$/.test(name)) throw new ApiError(`'${name}' is not a valid topic name.`);
  if (Number(settings.get('REPLICAS') ?? 1) !== 1) throw new UnsupportedError('More than one replica');
  const existing = catalog.topics.get(name);
  const partitions = Number(settings.get('PARTITIONS') ?? existing?.partitions);
  if (partitions === -1) throw new UnsupportedError('PARTITIONS=-1');
  if (!(partitions >= 1)) throw new ApiError(`Topic '${name}' does not exist. Set PARTITIONS to create it.`);
  const topic = existing ?? new Topic(name, partitions, catalog.retainRecords);
  // Retention has no effect on a compacted topic, so ksqlDB does not compare it.
  const isIgnored = existing && settings.get('CLEANUP_POLICY') === 'compact';
  const retentionMs = Number((isIgnored ? undefined : settings.get('RETENTION_MS')) ?? topic.retentionMs);
  if (existing && (partitions !== topic.partitions || retentionMs !== topic.retentionMs)) {
    throw new ApiError(
      `The topic '${name}' already exists, with ${topic.partitions} partitions and a retention of ${topic.retentionMs} ms.`,
    );
  }
  topic.retentionMs = retentionMs;
  return topic;
}
