// The WITH clause of a CREATE.
import { Refusal, Unsupported } from '../refusal.ts';
import type { Create, Settings } from '../sql/ast.ts';
import { parseExpression } from '../sql/parse-expression.ts';
import { parseAll } from '../sql/script.ts';
import type { Catalog } from './catalog.ts';
import { usesRegistry } from './layout.ts';
import type { Source } from './source.ts';
import { Topic } from './topic.ts';

type Setting = Settings extends Map<string, infer Value> ? Value : never;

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
    PARTITIONS: isWhole(32),
    REPLICAS: isWhole(16),
    // A long is a little short of this, but no double tells the two apart.
    RETENTION_MS: isWhole(65),
    WRAP_SINGLE_VALUE: (value: Setting) => /^(true|false)$/i.test(String(value)),
  }),
);

/** Checks the settings, and adds those that ksqlDB adds. `parent` is the source that a CREATE … AS reads. */
export function completeSettings({ name, type, settings }: Create, parent: Source | undefined): Settings {
  for (const [setting, value] of settings) {
    const isValid = IS_VALID.get(setting);
    if (!isValid) throw new Unsupported(`The property ${setting}`);
    if (!isValid(value)) throw new Refusal(`Invalid value ${String(value)} for property ${setting}.`);
  }
  if (settings.has('FORMAT') && (settings.has('KEY_FORMAT') || settings.has('VALUE_FORMAT')))
    throw new Refusal('FORMAT sets both formats, so it cannot go with KEY_FORMAT or VALUE_FORMAT.');
  if (type === 'TABLE' && settings.has('RETENTION_MS'))
    throw new Refusal('A table with no window takes no RETENTION_MS.');
  const defaults: Settings = new Map([['CLEANUP_POLICY', type === 'TABLE' ? 'compact' : 'delete']]);
  if (parent) {
    const { partitions, retentionMs } = parent.topic;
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

export function formatOf(settings: Settings, role: 'KEY' | 'VALUE'): string | undefined {
  return (settings.get(`${role}_FORMAT`) ?? settings.get('FORMAT'))?.toString().toUpperCase();
}

/** Whether the one value column stands for the whole value. */
export function isUnwrapped(settings: Settings, valueFormat: string, valueColumns: number): boolean {
  const wraps = settings.get('WRAP_SINGLE_VALUE')?.toString().toLowerCase();
  if (wraps && valueColumns !== 1 && (valueColumns > 0 || !usesRegistry(valueFormat)))
    throw new Refusal('WRAP_SINGLE_VALUE needs exactly one value column.');
  if (wraps === 'true' && valueFormat === 'KAFKA') throw new Refusal('The KAFKA format cannot wrap a value.');
  return wraps === 'false' || valueFormat === 'KAFKA';
}

/** The name of the column that gives ROWTIME, or ''. */
export function timestampOf(settings: Settings): string {
  if (!settings.has('TIMESTAMP')) return '';
  const column = parseAll(String(settings.get('TIMESTAMP')), parseExpression);
  if (column.kind === 'column') return column.name;
  throw new Refusal('TIMESTAMP must name a column.');
}

/** The topic that exists, or a new one that is not yet in the catalog. */
export function openTopic(catalog: Catalog, settings: Settings): Topic {
  const name = String(settings.get('KAFKA_TOPIC') ?? '');
  if (!name) throw new Refusal('The WITH clause needs a KAFKA_TOPIC.');
  if (!/^(?!\.\.?$)[\w.-]{1,249}$/.test(name)) throw new Refusal(`'${name}' is not a valid topic name.`);
  if (Number(settings.get('REPLICAS') ?? 1) !== 1) throw new Unsupported('More than one replica');
  const existing = catalog.topics.get(name);
  const partitions = Number(settings.get('PARTITIONS') ?? existing?.partitions);
  if (partitions === -1) throw new Unsupported('PARTITIONS=-1');
  if (!(partitions >= 1)) throw new Refusal(`Topic '${name}' does not exist. Set PARTITIONS to create it.`);
  const topic = existing ?? new Topic(name, partitions, catalog.retainRecords);
  const retentionMs = Number(settings.get('RETENTION_MS') ?? topic.retentionMs);
  if (existing && (partitions !== topic.partitions || retentionMs !== topic.retentionMs)) {
    throw new Refusal(
      `The topic '${name}' already exists, with ${topic.partitions} partitions and a retention of ${topic.retentionMs} ms.`,
    );
  }
  topic.retentionMs = retentionMs;
  return topic;
}
