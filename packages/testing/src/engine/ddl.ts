// CREATE, ALTER and DROP.
import { ApiError, UnsupportedError } from '../errors.ts';
import type { Alter, Column, Create, Drop } from '../sql/ast.ts';
import { formatCreate, formatName } from '../sql/format.ts';
import { fieldText, rejectDuplicates } from '../values/types.ts';
import type { Catalog } from './catalog.ts';
import { isReserved, isWindowBound, WINDOW_BOUNDS } from './names.ts';
import { planPersistent, startQuery, terminate, type CommandResult } from './persistent.ts';
import { checkSchema, keyColumns, usesRegistry, windowFormat, withRole } from './physical-schema.ts';
import { planSelect, type Plan } from './plan.ts';
import type { Properties } from './properties.ts';
import type { Source } from './source.ts';
import { completeSettings, formatOf, isUnwrapped, openTopic, timestampOf, windowOf } from './with-clause.ts';

export function create(catalog: Catalog, statement: Create, properties: Properties): CommandResult {
  const { name, type, readOnly, orReplace, select } = statement;
  const noun = type.toLowerCase();
  const existing = catalog.sources.get(name);
  if (existing && !orReplace) {
    throw new ApiError(
      `Cannot add ${noun} '${name}': A ${existing.type.toLowerCase()} with the same name already exists`,
    );
  }
  if (orReplace && (readOnly || existing?.readOnly))
    throw new ApiError(
      `Cannot add ${noun} '${name}': CREATE OR REPLACE is not supported on source ${noun}s.`,
    );

  const plan = select && planPersistent(catalog, select);
  if (plan && plan.type !== type) throw new ApiError(`This SELECT gives a ${plan.type}, not a ${type}.`);
  const source = defineSource(catalog, statement, plan, existing);
  checkSource(source);
  const [previous, ...otherWriters] = existing ? catalog.writersOf(existing) : [];
  if (existing) checkUpgrade(existing, source);
  if (plan && otherWriters.length > 0)
    throw new ApiError(`REPLACE for sink ${name} is not supported, because several queries write into it.`);
  if (previous && Boolean(plan) !== Boolean(existing?.parent))
    throw new UnsupportedError('Adding or removing the AS SELECT of a source that a query writes');

  catalog.topics.set(source.topic.name, source.topic);
  catalog.sources.set(name, source);
  if (type === 'TABLE') catalog.unlessSandbox(() => source.topic.compact());

  const sql = source.statement;
  const command = { id: `${noun}/\`${name}\`/create`, text: sql };
  if (plan) {
    const prefix = `C${type.charAt(0)}AS_${name.toUpperCase()}`;
    return { ...command, ...startQuery(catalog, { prefix, sql, plan, sink: source, properties }, previous) };
  }
  if (type === 'TABLE' && readOnly) return { ...command, ...startSourceQuery(catalog, source) };
  return { ...command, message: type === 'TABLE' ? 'Table created' : 'Stream created' };
}

/** The query behind a source table only reports its offsets here, because pull queries read the topic itself. */
function startSourceQuery(catalog: Catalog, source: Source) {
  const { name, statement: sql } = source;
  const all = { text: '', from: name, groupBy: [], push: true, limit: Infinity };
  const plan = planSelect({ ...all, kind: 'select', items: ['*'] }, source);
  const prefix = `CST_${name.toUpperCase()}`;
  return startQuery(catalog, { prefix, sql, plan, sink: undefined, properties: new Map() });
}

function defineSource(catalog: Catalog, statement: Create, plan?: Plan, existing?: Source): Source {
  const { name, type, readOnly } = statement;
  const parent = plan?.source;
  const settings = completeSettings(statement, plan);
  const window = plan ? plan.window : windowOf(settings);
  const declared = plan?.columns.filter(({ name }) => !isWindowBound(name)) ?? statement.columns;
  const columns = inStoredOrder(declared, window !== undefined);
  const valueFormat = formatOf(settings, 'VALUE') ?? parent?.valueFormat ?? '';
  // A GROUP BY gives a key to a source that had none.
  const inherited = parent?.keyFormat === 'NONE' && type === 'TABLE' ? 'KAFKA' : parent?.keyFormat;
  return {
    name,
    type,
    columns,
    declared,
    window,
    readOnly,
    parent: parent?.name,
    store: parent && type === 'TABLE' ? (existing?.store ?? new Map()) : undefined,
    topic: openTopic(catalog, settings),
    keyFormat: formatOf(settings, 'KEY') ?? inherited ?? '',
    valueFormat,
    unwrapped: isUnwrapped(settings, valueFormat, withRole({ columns }, 'value').length),
    timestamp: timestampOf(settings),
    statement: formatCreate(statement, settings),
  };
}

function inStoredOrder(columns: readonly Column[], isWindowed: boolean): Column[] {
  const of = (role: Column['role']) => withRole({ columns }, role);
  return [...of('key'), ...(isWindowed ? WINDOW_BOUNDS : []), ...of('value'), ...of('header')];
}

function checkSource(source: Source): void {
  const { type, declared, keyFormat, valueFormat, timestamp, parent } = source;
  const hasKey = keyColumns(source).length > 0;
  if (!valueFormat) throw new ApiError('The WITH clause needs a VALUE_FORMAT or FORMAT.');
  const isInferred =
    (usesRegistry(keyFormat) && !hasKey) ||
    (usesRegistry(valueFormat) && withRole(source, 'value').length === 0);
  if (declared.length === 0 || (!parent && isInferred)) {
    throw new UnsupportedError('A source with no key or no value columns, to be inferred from a schema,');
  }
  rejectDuplicates(declared);
  const invalid = declared.find(({ name }) => isReserved(name) || name.includes('`'));
  if (invalid) throw new ApiError(`'${invalid.name}' is a reserved column name, or has a backtick.`);
  if (type === 'TABLE' && !hasKey) throw new ApiError('A table needs a PRIMARY KEY.');
  if (source.window && !hasKey) throw new ApiError('A windowed source needs a key column.');
  if (type === 'TABLE' && source.readOnly && valueFormat === 'KAFKA')
    throw new ApiError('A source table cannot have the KAFKA value format.');
  checkSchema(source);
  const timestampType = declared.find(({ name }) => name === timestamp)?.type.kind;
  if (timestamp && timestampType !== 'BIGINT' && timestampType !== 'TIMESTAMP') {
    throw new ApiError(`The TIMESTAMP column '${timestamp}' must exist, as a BIGINT or a TIMESTAMP.`);
  }
}

/** CREATE OR REPLACE may add value columns after the existing ones, and nothing else. */
function checkUpgrade(from: Source, to: Source): void {
  const fixedParts = (source: Source) => ({
    type: source.type,
    topic: source.topic.name,
    formats: [source.keyFormat, source.valueFormat, source.unwrapped, windowFormat(source)].join(),
    'TIMESTAMP column': source.timestamp,
    'key columns': keyColumns(source).map(fieldText).join(),
  });
  const after = new Map(Object.entries(fixedParts(to)));
  const [changed] = Object.entries(fixedParts(from)).find(([part, text]) => after.get(part) !== text) ?? [];
  if (changed) throw new ApiError(`Cannot upgrade data source ${from.name}: its ${changed} cannot change.`);

  const valuesOf = ({ declared }: Source) => declared.filter(({ role }) => role !== 'key').map(fieldText);
  const kept = valuesOf(to);
  const lost = valuesOf(from).filter((column, at) => kept[at] !== column);
  if (lost.length > 0) {
    throw new ApiError(
      `Cannot upgrade data source ${from.name}. The following columns are changed, missing or reordered: [${lost.join(', ')}]`,
    );
  }
}

/** Queries that are already running keep the old `Source`, and so the old columns. */
export function alter(catalog: Catalog, { type, name, columns }: Alter, text: string): CommandResult {
  const noun = type.toLowerCase();
  const source = catalog.source(name, `Source ${name} does not exist.`);
  if (source.readOnly)
    throw new ApiError(
      `Cannot alter ${noun} '${name}': ALTER operations are not supported on source ${noun}s.`,
    );
  if (source.type !== type) throw new ApiError(`${name} is a ${source.type}, not a ${type}.`);
  if (source.parent) throw new ApiError('ALTER command is not supported for CREATE ... AS statements.');
  if (source.unwrapped) throw new UnsupportedError('ALTER of a source whose single value is not wrapped');
  if (columns.some(({ name }) => isReserved(name)))
    throw new UnsupportedError('Adding a column with a reserved name');
  const duplicate = columns.find((added) => source.columns.some(({ name }) => name === added.name));
  if (duplicate) {
    throw new ApiError(
      `Cannot add column \`${duplicate.name}\` to schema. A column with the same name already exists.`,
    );
  }
  const declared = [...source.declared, ...columns];
  const altered = {
    ...source,
    declared,
    columns: inStoredOrder(declared, source.window !== undefined),
    statement: `${source.statement}\n${text}`,
  };
  checkSource(altered);
  catalog.sources.set(name, altered);
  return {
    id: `${noun}/${name}/alter`,
    message: `${type === 'TABLE' ? 'Table' : 'Stream'} ${name} altered.`,
  };
}

export function drop(catalog: Catalog, { type, name, ifExists, deleteTopic }: Drop): CommandResult {
  const id = `${type.toLowerCase()}/${name}/drop`;
  const text = `DROP ${type} ${ifExists ? 'IF EXISTS ' : ''}${formatName(name)};`;
  if (ifExists && !catalog.sources.has(name))
    return { id, text, message: `Source \`${name}\` does not exist.` };
  const source = catalog.source(name, `${type === 'TABLE' ? 'Table' : 'Stream'} ${name} does not exist.`);
  if (source.type !== type) throw new ApiError(`${name} is a ${source.type}, not a ${type}.`);
  if (deleteTopic && source.readOnly)
    throw new ApiError(`${name} is read-only, so its topic cannot be deleted.`);

  const [readers, writers] = [catalog.readersOf(source), catalog.writersOf(source)];
  const [reading, writing] = [readers, writers].map((queries) =>
    queries
      .map((query) => query.id)
      .filter((id) => id.startsWith('INSERTQUERY'))
      .join(', '),
  );
  if (reading || writing) {
    throw new ApiError(
      `Cannot drop ${name}.\nThe following queries read from this source: [${reading ?? ''}].\n` +
        `The following queries write into this source: [${writing ?? ''}].\nYou need to terminate them before dropping ${name}.`,
    );
  }
  const dependents = catalog.dependentsOf(source).join(', ');
  if (dependents) {
    throw new ApiError(`Cannot drop ${name}. First drop what was created from it: ${dependents}.`);
  }
  const { topic } = source;
  const user = [...catalog.sources.values()].find((other) => other !== source && other.topic === topic);
  if (deleteTopic && user)
    throw new ApiError(`The topic ${topic.name} cannot be deleted while ${user.name} uses it.`, 50000);

  for (const query of [...readers, ...writers]) terminate(catalog, query);
  catalog.sources.delete(name);
  if (deleteTopic) {
    catalog.topics.delete(topic.name);
    catalog.unlessSandbox(() => topic.delete());
  }
  return { id, text, message: `Source \`${name}\` (topic: ${topic.name}) was dropped.` };
}
