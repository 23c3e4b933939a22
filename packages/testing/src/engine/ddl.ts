import { Refusal, Unsupported } from '../refusal.ts';
import type { Create, Drop, Settings } from '../sql/ast.ts';
import { formatCreate, formatName } from '../sql/format.ts';
import type { Catalog, Properties } from './catalog.ts';
import { planSink, startQuery, startSourceQuery, terminate, type Command } from './persistent.ts';
import { refuseDuplicates } from './plan.ts';
import type { Source } from './source.ts';
import { Topic } from './topic.ts';

const SETTINGS =
  /^(KAFKA_TOPIC|PARTITIONS|REPLICAS|(KEY_|VALUE_)?FORMAT|TIMESTAMP|RETENTION_MS|WRAP_SINGLE_VALUE)$/;
const FORMATS = /^(KAFKA|NONE|JSON|JSON_SR|AVRO)$/;

export function create(catalog: Catalog, statement: Create, properties: Properties): Command {
  const { name, type, readOnly, select } = statement;
  const noun = type.toLowerCase();
  const existing = catalog.sources.get(name)?.type.toLowerCase();
  if (existing)
    throw new Refusal(`Cannot add ${noun} '${name}': A ${existing} with the same name already exists`);

  const planned = select && planSink(catalog, select, properties);
  if (planned && planned.plan.type !== type) {
    throw new Refusal(`This SELECT gives a ${planned.plan.type}, not a ${type}.`);
  }
  const parent = planned?.plan.source;
  const declared = planned?.order.flatMap((at) => planned.plan.columns[at] ?? []) ?? statement.columns;
  const columns = declared.toSorted((a, b) => Number(b.role === 'key') - Number(a.role === 'key'));
  const settings = completeSettings(statement, parent);
  const text = (setting: string) => String(settings.get(setting) ?? '');
  const source: Source = {
    name,
    type,
    columns,
    readOnly,
    parent,
    store: parent && type === 'TABLE' ? new Map() : undefined,
    topic: openTopic(catalog, text('KAFKA_TOPIC'), settings),
    keyFormat: (text('KEY_FORMAT') || text('FORMAT') || (parent?.keyFormat ?? '')).toUpperCase(),
    valueFormat: (text('VALUE_FORMAT') || text('FORMAT') || (parent?.valueFormat ?? '')).toUpperCase(),
    timestamp: text('TIMESTAMP').replace(
      /^`(.*)`$|.*/,
      (plain, quoted?: string) => quoted ?? plain.toUpperCase(),
    ),
    statement: formatCreate(statement, settings),
  };
  check(source);
  catalog.topics.set(source.topic.name, source.topic);
  catalog.sources.set(name, source);
  if (type === 'TABLE') catalog.effect(() => source.topic.compact());

  const sql = source.statement;
  const command = { id: `${noun}/\`${name}\`/create`, text: sql };
  if (planned) {
    const prefix = `C${type.charAt(0)}AS_${name.toUpperCase()}`;
    return { ...command, ...startQuery(catalog, { prefix, sql, sink: source, properties, ...planned }) };
  }
  if (type === 'TABLE' && readOnly) return { ...command, ...startSourceQuery(catalog, source) };
  return { ...command, message: type === 'TABLE' ? 'Table created' : 'Stream created' };
}

function completeSettings({ name, type, settings }: Create, parent: Source | undefined): Settings {
  for (const setting of settings.keys())
    if (!SETTINGS.test(setting)) throw new Unsupported(`The property ${setting}`);
  const defaults: Settings = new Map([['CLEANUP_POLICY', type === 'TABLE' ? 'compact' : 'delete']]);
  if (parent) defaults.set('KAFKA_TOPIC', name).set('PARTITIONS', parent.topic.partitions).set('REPLICAS', 1);
  else if (!settings.has('FORMAT')) defaults.set('KEY_FORMAT', 'KAFKA');
  return new Map([...defaults, ...settings]);
}

function openTopic(catalog: Catalog, name: string, settings: Settings): Topic {
  if (!name) throw new Refusal('The WITH clause needs a KAFKA_TOPIC.');
  if (!/^[\w.-]{1,249}$/.test(name)) throw new Refusal(`'${name}' is not a valid topic name.`);
  if (Number(settings.get('REPLICAS') ?? 1) !== 1) throw new Unsupported('More than one replica');
  const topic = catalog.topics.get(name);
  const partitions = Number(settings.get('PARTITIONS') ?? topic?.partitions);
  if (!(partitions >= 1)) throw new Refusal(`Topic '${name}' does not exist. Set PARTITIONS to create it.`);
  if (topic && topic.partitions !== partitions) {
    throw new Refusal(`The topic '${name}' already exists, with ${topic.partitions} partitions.`);
  }
  return topic ?? new Topic(name, partitions, catalog.retainRecords);
}

function check({ type, columns, keyFormat, valueFormat, timestamp }: Source): void {
  if (!valueFormat) throw new Refusal('The WITH clause needs a VALUE_FORMAT or FORMAT.');
  if (columns.length === 0) throw new Unsupported('A source without columns, to be inferred from a schema,');
  refuseDuplicates(columns);
  const reserved = columns.find(({ name }) => /^(ROW(TIME|OFFSET|PARTITION)|WINDOW(START|END))$/.test(name));
  if (reserved) throw new Refusal(`'${reserved.name}' is a reserved column name.`);
  if (type === 'TABLE' && columns[0]?.role !== 'key') throw new Refusal('A table needs a PRIMARY KEY.');
  for (const [role, format] of [
    ['key', keyFormat],
    ['value', valueFormat],
  ] as const) {
    if (!FORMATS.test(format)) throw new Unsupported(`The format ${format}`);
    const held = columns.filter((column) => column.role === role).map((column) => column.type);
    const isPlain =
      held.length <= 1 && held.every(({ kind }) => /^(INTEGER|BIGINT|DOUBLE|STRING|BYTES)$/.test(kind));
    if ((format === 'KAFKA' && !isPlain) || (format === 'NONE' && held.length > 0)) {
      throw new Refusal(
        `The '${format}' format cannot hold this ${role}. Set ${role.toUpperCase()}_FORMAT='JSON'.`,
      );
    }
    if (held.some(({ text }) => /MAP<(?!STRING,)/.test(text)))
      throw new Refusal(`The keys of a stored MAP must be STRING.`);
  }
  const stamp = columns.find(({ name }) => name === timestamp)?.type.kind;
  if (timestamp && stamp !== 'BIGINT' && stamp !== 'TIMESTAMP') {
    throw new Refusal(`The TIMESTAMP column '${timestamp}' must exist, as a BIGINT or a TIMESTAMP.`);
  }
}

export function drop(catalog: Catalog, { type, name, ifExists, deleteTopic }: Drop): Command {
  const id = `${type.toLowerCase()}/${name}/drop`;
  const text = `DROP ${type} ${ifExists ? 'IF EXISTS ' : ''}${formatName(name)};`;
  if (ifExists && !catalog.sources.has(name))
    return { id, text, message: `Source \`${name}\` does not exist.` };
  const source = catalog.source(name, `${type === 'TABLE' ? 'Table' : 'Stream'} ${name} does not exist.`);
  if (source.type !== type) throw new Refusal(`${name} is a ${source.type}, not a ${type}.`);
  if (deleteTopic && source.readOnly)
    throw new Refusal(`${name} is read-only, so its topic cannot be deleted.`);

  const [readers, writers] = [catalog.readersOf(source), catalog.writersOf(source)];
  const [reading, writing] = [readers, writers].map((queries) =>
    queries
      .map((query) => query.id)
      .filter((id) => id.startsWith('INSERTQUERY'))
      .join(', '),
  );
  if (reading || writing) {
    throw new Refusal(
      `Cannot drop ${name}.\nThe following queries read from this source: [${reading ?? ''}].\n` +
        `The following queries write into this source: [${writing ?? ''}].\nYou need to terminate them before dropping ${name}.`,
    );
  }
  const dependents = catalog.dependentsOf(source).join(', ');
  if (dependents) {
    throw new Refusal(`Cannot drop ${name}. First drop what was created from it: ${dependents}.`);
  }
  const { topic } = source;
  const sharer = [...catalog.sources.values()].find((other) => other !== source && other.topic === topic);
  if (deleteTopic && sharer)
    throw new Refusal(`The topic ${topic.name} cannot be deleted while ${sharer.name} uses it.`);

  for (const query of [...readers, ...writers]) terminate(catalog, query);
  catalog.sources.delete(name);
  if (deleteTopic) {
    catalog.topics.delete(topic.name);
    catalog.effect(() => topic.delete());
  }
  return { id, text, message: `Source \`${name}\` (topic: ${topic.name}) was dropped.` };
}
