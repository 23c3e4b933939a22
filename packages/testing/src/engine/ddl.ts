import { Refusal, Unsupported } from '../refusal.ts';
import type { Create, Drop } from '../sql/ast.ts';
import { formatCreate, formatName } from '../sql/format.ts';
import { refuseDuplicates } from '../values/types.ts';
import type { Catalog, Properties } from './catalog.ts';
import { checkLayout, usesRegistry, withRole } from './layout.ts';
import { isReserved } from './names.ts';
import { planSink, startQuery, startSourceQuery, terminate, type Command } from './persistent.ts';
import { completeSettings, formatOf, isUnwrapped, openTopic, timestampOf } from './settings.ts';
import type { Source } from './source.ts';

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
  const columns = (['key', 'value', 'header'] as const).flatMap((role) =>
    withRole({ columns: declared }, role),
  );
  const settings = completeSettings(statement, parent);
  const valueFormat = formatOf(settings, 'VALUE') ?? parent?.valueFormat ?? '';
  // A GROUP BY gives a key to a source that had none.
  const inherited = parent?.keyFormat === 'NONE' && type === 'TABLE' ? 'KAFKA' : parent?.keyFormat;
  const source: Source = {
    name,
    type,
    columns,
    declared,
    readOnly,
    parent,
    store: parent && type === 'TABLE' ? new Map() : undefined,
    topic: openTopic(catalog, settings),
    keyFormat: formatOf(settings, 'KEY') ?? inherited ?? '',
    valueFormat,
    unwrapped: isUnwrapped(settings, valueFormat, withRole({ columns }, 'value').length),
    timestamp: timestampOf(settings),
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

function check(source: Source): void {
  const { type, columns, keyFormat, valueFormat, timestamp, parent } = source;
  if (!valueFormat) throw new Refusal('The WITH clause needs a VALUE_FORMAT or FORMAT.');
  const infers = (format: string, role: 'key' | 'value') =>
    usesRegistry(format) && withRole(source, role).length === 0;
  if (columns.length === 0 || (!parent && (infers(keyFormat, 'key') || infers(valueFormat, 'value')))) {
    throw new Unsupported('A source with no key or no value columns, to be inferred from a schema,');
  }
  refuseDuplicates(columns);
  const odd = columns.find(({ name }) => isReserved(name) || name.includes('`'));
  if (odd) throw new Refusal(`'${odd.name}' is a reserved column name, or has a backtick.`);
  if (type === 'TABLE' && columns[0]?.role !== 'key') throw new Refusal('A table needs a PRIMARY KEY.');
  if (type === 'TABLE' && source.readOnly && valueFormat === 'KAFKA')
    throw new Refusal('A source table cannot have the KAFKA value format.');
  checkLayout(source);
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
    throw new Refusal(`The topic ${topic.name} cannot be deleted while ${sharer.name} uses it.`, 50000);

  for (const query of [...readers, ...writers]) terminate(catalog, query);
  catalog.sources.delete(name);
  if (deleteTopic) {
    catalog.topics.delete(topic.name);
    catalog.effect(() => topic.delete());
  }
  return { id, text, message: `Source \`${name}\` (topic: ${topic.name}) was dropped.` };
}
