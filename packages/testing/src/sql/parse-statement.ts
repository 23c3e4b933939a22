import { keyword } from '@ksqlkit/core/internal';
import { ApiError, UnsupportedError } from '../errors.ts';
import { LISTINGS, type Column, type SourceType, type Statement, type WithClause } from './ast.ts';
import { parseType, parseValue } from './parse-expression.ts';
import { parseDuration, parseLimit, parseSelect, parseSourceName } from './parse-select.ts';
import type { TokenCursor } from './token-cursor.ts';

export function parseStatement(sql: TokenCursor): Statement {
  const statement = body(sql);
  if (sql.sees('<EOF>')) sql.fail("missing ';' at '<EOF>'");
  return sql.followedBy(';', statement);
}

function body(sql: TokenCursor): Statement {
  sql.rejectUnsupported('RUN SCRIPT', 'DESCRIBE FUNCTION', 'DESCRIBE CONNECTOR');
  sql.rejectUnsupported('CREATE TYPE', 'CREATE SINK CONNECTOR', 'CREATE SOURCE CONNECTOR');
  sql.rejectUnsupported('DROP TYPE', 'DROP CONNECTOR', 'ASSERT SCHEMA', 'ASSERT NOT EXISTS SCHEMA');
  if (sql.sees('SELECT')) return parseSelect(sql);
  if (sql.take('EXPLAIN')) {
    if (!sql.sees('SELECT')) throw new UnsupportedError('EXPLAIN of anything but a SELECT');
    return { kind: 'explain', select: parseSelect(sql) };
  }
  if (sql.take('CREATE')) return create(sql);
  if (sql.take('ALTER')) return alter(sql);
  if (sql.take('INSERT')) return insert(sql);
  if (sql.takeOneOf(['SHOW', 'LIST'])) return show(sql);
  if (sql.take('ASSERT')) return assertTopic(sql);
  if (sql.take('DROP')) {
    const [type, ifExists] = [sourceType(sql), sql.take('IF', 'EXISTS')];
    return {
      kind: 'drop',
      type,
      ifExists,
      name: parseSourceName(sql),
      deleteTopic: sql.take('DELETE', 'TOPIC'),
    };
  }
  if (sql.take('DESCRIBE')) {
    const all = sql.takeOneOf(['STREAMS', 'TABLES']);
    const name = all ?? parseSourceName(sql);
    // EXTENDED only adds statistics, which this server does not keep.
    sql.take('EXTENDED');
    return all
      ? { kind: 'describeAll', type: all === 'TABLES' ? 'TABLE' : 'STREAM' }
      : { kind: 'describe', name };
  }
  if (sql.take('PRINT')) {
    const [topic, fromBeginning] = [sql.topicName(), sql.take('FROM', 'BEGINNING')];
    sql.rejectUnsupported('INTERVAL', 'SAMPLE');
    return { kind: 'print', topic, fromBeginning, limit: parseLimit(sql) };
  }
  const action = sql.takeOneOf(['PAUSE', 'RESUME', 'TERMINATE']);
  if (action) return { kind: 'control', action, queryId: sql.take('ALL') ? undefined : sql.name() };
  const verb = sql.takeOneOf(['SET', 'UNSET', 'DEFINE', 'UNDEFINE']);
  if (!verb) return sql.fail(`Unknown statement '${sql.peek().text}'`);
  const scope = verb.endsWith('SET') ? 'properties' : 'variables';
  if (scope === 'variables' && sql.peek().kind !== 'word') sql.fail();
  const name = scope === 'properties' ? sql.string() : sql.topicName();
  if (verb.startsWith('UN')) return { kind: 'assign', scope, name, value: undefined };
  sql.expect('=');
  return { kind: 'assign', scope, name, value: sql.string() };
}

const sourceType = (sql: TokenCursor): SourceType => sql.takeOneOf(['STREAM', 'TABLE']) ?? sql.fail();

function alter(sql: TokenCursor): Statement {
  sql.rejectUnsupported('SYSTEM');
  const [type, name] = [sourceType(sql), parseSourceName(sql)];
  const columns = sql.list((): Column => {
    sql.expect('ADD');
    sql.take('COLUMN');
    return { name: sql.name(), type: parseType(sql), role: 'value' };
  });
  return { kind: 'alter', type, name, columns };
}

function create(sql: TokenCursor): Statement {
  const [orReplace, readOnly, type, ifNotExists] = [
    sql.take('OR', 'REPLACE'),
    sql.take('SOURCE'),
    sourceType(sql),
    sql.take('IF', 'NOT', 'EXISTS'),
  ];
  const name = parseSourceName(sql);
  const columns = sql.take('(')
    ? sql.followedBy(
        ')',
        sql.list(() => column(sql, type)),
      )
    : [];
  const settings = withClause(sql);
  const query = !readOnly && columns.length === 0 && sql.take('AS') ? parseSelect(sql) : undefined;
  return { kind: 'create', type, name, readOnly, orReplace, ifNotExists, columns, settings, select: query };
}

function column(sql: TokenCursor, owner: SourceType): Column {
  const field = { name: sql.name(), type: parseType(sql) };
  if (sql.take('HEADERS')) return { ...field, role: 'header' };
  if (sql.take('HEADER', '('))
    return { ...field, role: 'header', headerKey: sql.followedBy(')', sql.string()) };
  const primary = sql.take('PRIMARY', 'KEY');
  if (!primary && !sql.take('KEY')) return { ...field, role: 'value' };
  if (primary === (owner === 'TABLE')) return { ...field, role: 'key' };
  throw new ApiError(`Column \`${field.name}\`: a stream has KEY columns, and a table PRIMARY KEY columns.`);
}

function withClause(sql: TokenCursor): WithClause {
  const settings: WithClause = new Map();
  if (!sql.take('WITH', '(')) return settings;
  sql.list(() => {
    const name = sql.followedBy('=', sql.peek().kind === 'string' ? sql.string() : sql.name()).toUpperCase();
    if (settings.has(name)) throw new ApiError(`The WITH clause has ${name} twice.`);
    if (sql.peek().kind === 'string') return settings.set(name, sql.string());
    const flag = sql.takeOneOf(['TRUE', 'FALSE']);
    return settings.set(name, flag ? flag === 'TRUE' : (sql.take('-') ? -1 : 1) * sql.integer());
  });
  return sql.followedBy(')', settings);
}

function insert(sql: TokenCursor): Statement {
  sql.expect('INTO');
  const target = parseSourceName(sql);
  sql.rejectUnsupported('WITH');
  if (sql.sees('SELECT')) return { kind: 'insertSelect', target, select: parseSelect(sql) };
  const columns = sql.take('(')
    ? sql.followedBy(
        ')',
        sql.list(() => sql.name()),
      )
    : undefined;
  sql.expect('VALUES', '(');
  return { kind: 'insertValues', target, columns, values: sql.listUntil(')', () => parseValue(sql)) };
}

function show(sql: TokenCursor): Statement {
  if (sql.take('ALL') && !sql.sees('TOPICS')) sql.fail("Expecting 'TOPICS'");
  if (sql.takeOneOf(['SOURCE', 'SINK']) && !sql.sees('CONNECTORS')) sql.fail("Expecting 'CONNECTORS'");
  const what = sql.takeOneOf(LISTINGS);
  if (!what) {
    const word = keyword(sql.peek());
    if (/^(FUNCTIONS|CONNECTOR)$/.test(word)) throw new UnsupportedError(`SHOW ${word}`);
    return sql.fail();
  }
  if (!sql.take('EXTENDED')) return { kind: 'show', what };
  if (what === 'QUERIES') return { kind: 'show', what: 'QUERIES EXTENDED' };
  if (what !== 'STREAMS' && what !== 'TABLES') throw new UnsupportedError(`SHOW ${what} EXTENDED`);
  return { kind: 'describeAll', type: what === 'TABLES' ? 'TABLE' : 'STREAM' };
}

function assertTopic(sql: TokenCursor): Statement {
  const exists = !sql.take('NOT', 'EXISTS');
  sql.expect('TOPIC');
  const [topic, settings] = [sql.topicName(), withClause(sql)];
  const timeoutMs = sql.take('TIMEOUT') ? parseDuration(sql) : 1000;
  return { kind: 'assertTopic', topic, exists, settings, timeoutMs };
}
