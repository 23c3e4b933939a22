import * as v from 'valibot';
import type { Catalog } from '../engine/catalog.ts';
import { alter, create, drop } from '../engine/ddl.ts';
import { describeSource, explainQuery, list, sourcesOf, type Entity } from '../engine/describe.ts';
import { insertValues } from '../engine/insert.ts';
import { control, insertSelect, planPersistent, type CommandResult } from '../engine/persistent.ts';
import { transientId } from '../engine/names.ts';
import { fieldsOf, planSelect } from '../engine/plan.ts';
import { isCached, readsFromEarliest, type Properties } from '../engine/properties.ts';
import { ApiError, withStatementText } from '../errors.ts';
import type { AssertTopic } from '../sql/ast.ts';
import { parseScript, type Parsed } from '../sql/script.ts';
import { sleep } from '../waiting.ts';
import { CaseInsensitiveMap } from './case-insensitive-map.ts';
import * as http from './exchange.ts';

const requestSchema = v.object({
  ksql: v.nullish(v.string(), ''),
  streamsProperties: http.propertiesSchema,
  sessionVariables: http.variablesSchema,
  commandSequenceNumber: v.nullish(v.number()),
});

const ASSERT_POLL_MS = 20;

/** What SET and DEFINE change, for the rest of one request. */
interface RequestState {
  readonly catalog: Catalog;
  readonly properties: Map<string, unknown>;
  readonly variables: Map<string, string>;
}

/** `POST /ksql` */
export async function runStatements(exchange: http.Exchange): Promise<http.Reply> {
  if (!http.negotiate(exchange.headers, ['application/json', 'application/vnd.ksql.v1+json']))
    return http.NOT_FOUND;
  const { ksql, streamsProperties, sessionVariables, commandSequenceNumber } = await http.readJson(
    exchange,
    requestSchema,
  );
  const { catalog, signal } = exchange;
  if (commandSequenceNumber && commandSequenceNumber > catalog.sequence) {
    const message = 'Timed out while waiting for a previous command to execute. command sequence number:';
    throw new ApiError(`${message} ${commandSequenceNumber}`, 50301);
  }
  checkProperties(streamsProperties, ksql);
  const open = (catalog: Catalog): RequestState => {
    // On this route, unlike the query routes, the names of variables ignore case.
    const variables = new CaseInsensitiveMap(sessionVariables);
    return { catalog, properties: new Map(streamsProperties), variables };
  };

  // Like ksqlDB, run the whole request in a sandbox first. If any statement is invalid, none takes effect.
  const sandbox = open(catalog.sandbox());
  const statements: Parsed[] = [];
  for (const parsed of parseScript(ksql, sandbox.variables, catalog.findStub)) {
    withStatementText(parsed.text, () => execute(sandbox, parsed));
    statements.push(parsed);
  }

  const state = open(catalog);
  const entities = [];
  for (const parsed of statements) {
    if (parsed.statement.kind === 'assertTopic') await assertTopic(catalog, parsed.statement, signal);
    const entity = withStatementText(parsed.text, () => execute(state, parsed));
    if (!entity) continue;
    const { '@type': type, ...rest } = entity;
    entities.push({ '@type': type, statementText: parsed.text, ...rest, warnings: [] });
  }
  return http.json(entities);
}

/** ksqlDB checks each name against a list. This server has none, so it only rejects a name with no dot. */
function checkProperties(properties: Properties, sql: string): void {
  const unknown = [...properties.keys()].find((name) => !/\.|^(acks|retries)$/.test(name));
  if (unknown === undefined) return;
  const error = new ApiError(
    `Not recognizable as ksql, streams, consumer, or producer property: '${unknown}'`,
    50000,
  );
  error.statementText = sql;
  throw error;
}

function execute(state: RequestState, { statement, text }: Parsed): Entity | undefined {
  const { catalog, properties, variables } = state;
  switch (statement.kind) {
    case 'create': {
      const { name, type, orReplace, ifNotExists } = statement;
      if (!ifNotExists || orReplace || !catalog.sources.has(name))
        return commit(catalog, create(catalog, statement, properties), text);
      if (statement.select) planPersistent(catalog, statement.select);
      const noun = type.toLowerCase();
      const message = `Cannot add ${noun} \`${name}\`: A ${noun} with the same name already exists.`;
      return { '@type': 'warning_entity', message };
    }
    case 'alter':
      return commit(catalog, alter(catalog, statement, text), text);
    case 'drop':
      return commit(catalog, drop(catalog, statement), text);
    case 'insertSelect':
      return commit(catalog, insertSelect(catalog, statement, text, properties), text);
    case 'insertValues':
      insertValues(catalog, statement);
      return undefined;
    case 'control': {
      const query = catalog.open.get(statement.queryId ?? '');
      if (statement.action !== 'TERMINATE' || query?.kind !== 'push')
        return commit(catalog, control(catalog, statement), text);
      catalog.unlessSandbox(query.end);
      return { '@type': 'terminate_query', queryId: query.id, wasTerminated: true };
    }
    case 'show':
      return list(catalog, statement.what, variables);
    case 'explain': {
      const { select } = statement;
      const plan = planSelect(select, catalog.source(select.from));
      const query = {
        id: transientId(plan.source),
        sql: `${select.text};`,
        source: plan.source,
        fields: fieldsOf(plan),
      };
      return { '@type': 'queryDescription', queryDescription: explainQuery(query, catalog) };
    }
    case 'describe': {
      const { name } = statement;
      const stub = catalog.sources.has(name)
        ? undefined
        : catalog.stubs.find((stub) => stub.mentionsSource(name));
      const source = stub
        ? { ...stub.source, name }
        : catalog.source(name, `Could not find STREAM/TABLE '${name}' in the Metastore`);
      return { '@type': 'sourceDescription', sourceDescription: describeSource(catalog, source) };
    }
    case 'describeAll': {
      const sourceDescriptions = sourcesOf(catalog, statement.type).map((source) =>
        describeSource(catalog, source),
      );
      return { '@type': 'source_descriptions', sourceDescriptions };
    }
    case 'assertTopic':
      return { '@type': 'assert_topic', topicName: statement.topic, exists: statement.exists };
    case 'assign':
      if (statement.value === undefined) state[statement.scope].delete(statement.name);
      else state[statement.scope].set(statement.name, statement.value);
      if (statement.scope === 'properties') {
        const changed = new Map([[statement.name, statement.value]]);
        checkProperties(changed, text);
        // These throw if their property has an invalid value.
        readsFromEarliest(changed, 'STREAM');
        isCached(changed);
      }
      return undefined;
    case 'select':
    case 'print':
      throw new ApiError(
        "The following statement types should be issued to the websocket endpoint '/query':\n\t* PRINT\n\t* SELECT",
        40002,
      );
  }
}

function commit(catalog: Catalog, { id, message, queryId, text }: CommandResult, written: string): Entity {
  // Each command takes two offsets of ksqlDB's command topic: its own, and its transaction's marker.
  catalog.sequence += 2;
  return {
    '@type': 'currentStatus',
    statementText: text ?? written,
    commandId: id,
    commandStatus: { status: 'SUCCESS', message, queryId: queryId ?? null },
    commandSequenceNumber: catalog.sequence,
  };
}

async function assertTopic(catalog: Catalog, statement: AssertTopic, signal: AbortSignal): Promise<void> {
  for (let waited = 0; ; waited += ASSERT_POLL_MS) {
    const message = checkTopic(catalog, statement);
    if (!message) return;
    if (waited >= statement.timeoutMs || signal.aborted) throw new ApiError(message, 41700);
    await sleep(ASSERT_POLL_MS);
  }
}

function checkTopic(catalog: Catalog, { topic: name, exists, settings }: AssertTopic): string | undefined {
  const topic = catalog.topics.get(name);
  if (!topic) return exists ? `Topic ${name} does not exist` : undefined;
  if (!exists) return `Topic ${name} exists`;
  const mismatches = [...settings].flatMap(([setting, expected]) => {
    const actual = { PARTITIONS: topic.partitions, REPLICAS: 1 }[setting];
    if (actual === undefined) return `A topic has no ${setting} to assert.`;
    if (actual === Number(expected)) return [];
    return `Mismatched configuration for topic ${name}: For config ${setting.toLowerCase()}, expected ${String(expected)} got ${actual}`;
  });
  return mismatches.join('\n');
}
