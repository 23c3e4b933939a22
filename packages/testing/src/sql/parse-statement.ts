import { keyword } from '@ksqlkit/core/internal';
import { Refusal, Unsupported } from '../refusal.ts';
import {
  LISTINGS,
  type Column,
  type Expression,
  type Select,
  type Settings,
  type SourceType,
  type Statement,
} from './ast.ts';
import { parseExpression, parseType, parseValue } from './parse-expression.ts';
import type { Reader } from './reader.ts';

const UNIT_MS = new Map(Object.entries({ MILLISECOND: 1, SECOND: 1e3, MINUTE: 6e4, HOUR: 36e5, DAY: 864e5 }));

export function parseStatement(sql: Reader): Statement {
  const statement = body(sql);
  if (sql.sees('<EOF>')) sql.fail("missing ';' at '<EOF>'");
  return sql.closedBy(';', statement);
}

function body(sql: Reader): Statement {
  sql.refuse('ALTER', 'RUN SCRIPT', 'DESCRIBE FUNCTION', 'DESCRIBE CONNECTOR');
  sql.refuse('CREATE OR REPLACE', 'CREATE TYPE', 'CREATE SINK CONNECTOR', 'CREATE SOURCE CONNECTOR');
  sql.refuse('DROP TYPE', 'DROP CONNECTOR', 'ASSERT SCHEMA', 'ASSERT NOT EXISTS SCHEMA');
  if (sql.sees('SELECT')) return select(sql);
  if (sql.take('EXPLAIN')) {
    if (!sql.sees('SELECT')) throw new Unsupported('EXPLAIN of anything but a SELECT');
    return { kind: 'explain', select: select(sql) };
  }
  if (sql.take('CREATE')) return create(sql);
  if (sql.take('INSERT')) return insert(sql);
  if (sql.takeOneOf(['SHOW', 'LIST'])) return show(sql);
  if (sql.take('ASSERT')) return assertTopic(sql);
  if (sql.take('DROP')) {
    const [type, ifExists] = [sourceType(sql), sql.take('IF', 'EXISTS')];
    return { kind: 'drop', type, ifExists, name: sourceName(sql), deleteTopic: sql.take('DELETE', 'TOPIC') };
  }
  if (sql.take('DESCRIBE')) {
    const all = sql.takeOneOf(['STREAMS', 'TABLES']);
    const name = all ?? sourceName(sql);
    // EXTENDED adds only statistics, of which there are none.
    sql.take('EXTENDED');
    return all
      ? { kind: 'describeAll', type: all === 'TABLES' ? 'TABLE' : 'STREAM' }
      : { kind: 'describe', name };
  }
  if (sql.take('PRINT')) {
    const [topic, fromBeginning] = [sql.topicName(), sql.take('FROM', 'BEGINNING')];
    sql.refuse('INTERVAL', 'SAMPLE');
    return { kind: 'print', topic, fromBeginning, limit: limit(sql) };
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

function select(sql: Reader): Select {
  const first = sql.peek();
  const expression = () => parseExpression(sql);
  sql.expect('SELECT');
  const starred: string[] = [];
  const items = sql.list(() => {
    if (sql.peek(1).text === '.' && sql.peek(2).text === '*') starred.push(sql.closedBy('.', sql.name()));
    return sql.take('*') ? ('*' as const) : { expression: expression(), alias: aliasOf(sql) };
  });
  if (!sql.take('FROM')) sql.fail("Expecting {',', 'FROM'}");
  const [from, alias] = [sourceName(sql), aliasOf(sql, sourceName)];
  sql.refuse('JOIN', 'INNER JOIN', 'LEFT', 'RIGHT', 'FULL', 'WINDOW');
  const stranger = starred.find((name) => name !== (alias ?? from));
  if (stranger) throw new Refusal(`'${stranger}' is not the name or alias of the source.`);
  const where = sql.take('WHERE') ? expression() : undefined;
  const groupBy = sql.take('GROUP', 'BY') ? groupList(sql) : [];
  sql.refuse('PARTITION BY');
  const having = sql.take('HAVING') ? expression() : undefined;
  sql.refuse('EMIT FINAL');
  const push = sql.take('EMIT', 'CHANGES');
  return {
    kind: 'select',
    items,
    from,
    alias,
    where,
    groupBy,
    having,
    push,
    limit: limit(sql),
    text: sql.since(first),
  };
}

function groupList(sql: Reader): Expression[] {
  let depth = 0;
  for (let ahead = 0; ahead === 0 || depth > 0; ahead++) {
    const { text } = sql.peek(ahead);
    if (text === ',' && depth === 1) throw new Unsupported('A GROUP BY list in brackets');
    depth += /^[([]$/.test(text) ? 1 : /^([)\]]|<EOF>)$/.test(text) ? -1 : 0;
  }
  return sql.list(() => parseValue(sql));
}

function aliasOf(sql: Reader, name = (sql: Reader) => sql.name()): string | undefined {
  if (sql.sees('EMIT', 'CHANGES') || sql.sees('EMIT', 'FINAL') || sql.sees('PARTITION', 'BY'))
    return undefined;
  return sql.take('AS') || sql.seesName() ? name(sql) : undefined;
}

function limit(sql: Reader): number {
  if (!sql.take('LIMIT')) return Infinity;
  if (sql.sees('-')) throw new Unsupported('A negative LIMIT');
  const count = sql.integer();
  if (count < 2 ** 31) return count;
  throw new Refusal(`LIMIT ${count} is beyond an INTEGER.`);
}

const sourceType = (sql: Reader): SourceType => sql.takeOneOf(['STREAM', 'TABLE']) ?? sql.fail();

function sourceName(sql: Reader): string {
  const name = sql.name();
  if (/^[\w-]*$/.test(name)) return name;
  throw new Refusal(`The name '${name}' has more than the letters, digits, _ and - that a source's may.`);
}

function create(sql: Reader): Statement {
  const [readOnly, type, ifNotExists] = [
    sql.take('SOURCE'),
    sourceType(sql),
    sql.take('IF', 'NOT', 'EXISTS'),
  ];
  const name = sourceName(sql);
  const columns = sql.take('(')
    ? sql.closedBy(
        ')',
        sql.list(() => column(sql, type)),
      )
    : [];
  const settings = withClause(sql);
  const query = !readOnly && columns.length === 0 && sql.take('AS') ? select(sql) : undefined;
  return { kind: 'create', type, name, readOnly, ifNotExists, columns, settings, select: query };
}

function column(sql: Reader, owner: SourceType): Column {
  const field = { name: sql.name(), type: parseType(sql) };
  if (sql.take('HEADERS')) return { ...field, role: 'header' };
  if (sql.take('HEADER', '('))
    return { ...field, role: 'header', headerKey: sql.closedBy(')', sql.string()) };
  const primary = sql.take('PRIMARY', 'KEY');
  if (!primary && !sql.take('KEY')) return { ...field, role: 'value' };
  if (primary === (owner === 'TABLE')) return { ...field, role: 'key' };
  throw new Refusal(`Column \`${field.name}\`: a stream has KEY columns, and a table PRIMARY KEY columns.`);
}

function withClause(sql: Reader): Settings {
  const settings: Settings = new Map();
  if (!sql.take('WITH', '(')) return settings;
  sql.list(() => {
    const name = sql.closedBy('=', sql.peek().kind === 'string' ? sql.string() : sql.name()).toUpperCase();
    if (settings.has(name)) throw new Refusal(`The WITH clause has ${name} twice.`);
    if (sql.peek().kind === 'string') return settings.set(name, sql.string());
    const flag = sql.takeOneOf(['TRUE', 'FALSE']);
    return settings.set(name, flag ? flag === 'TRUE' : (sql.take('-') ? -1 : 1) * sql.integer());
  });
  return sql.closedBy(')', settings);
}

function insert(sql: Reader): Statement {
  sql.expect('INTO');
  const target = sourceName(sql);
  sql.refuse('WITH');
  if (sql.sees('SELECT')) return { kind: 'insertSelect', target, select: select(sql) };
  const columns = sql.take('(')
    ? sql.closedBy(
        ')',
        sql.list(() => sql.name()),
      )
    : undefined;
  sql.expect('VALUES', '(');
  return { kind: 'insertValues', target, columns, values: sql.listUntil(')', () => parseValue(sql)) };
}

function show(sql: Reader): Statement {
  if (sql.take('ALL') && !sql.sees('TOPICS')) sql.fail("Expecting 'TOPICS'");
  if (sql.takeOneOf(['SOURCE', 'SINK']) && !sql.sees('CONNECTORS')) sql.fail("Expecting 'CONNECTORS'");
  const what = sql.takeOneOf(LISTINGS);
  if (!what) {
    if (sql.peek().kind !== 'word') sql.fail();
    const word = keyword(sql.peek());
    if (/^(FUNCTIONS|PROPERTIES|CONNECTOR)$/.test(word)) throw new Unsupported(`SHOW ${word}`);
    return sql.fail();
  }
  if (!sql.take('EXTENDED')) return { kind: 'show', what };
  if (what === 'QUERIES') return { kind: 'show', what: 'QUERIES EXTENDED' };
  if (what !== 'STREAMS' && what !== 'TABLES') throw new Unsupported(`SHOW ${what} EXTENDED`);
  return { kind: 'describeAll', type: what === 'TABLES' ? 'TABLE' : 'STREAM' };
}

function assertTopic(sql: Reader): Statement {
  const exists = !sql.take('NOT', 'EXISTS');
  sql.expect('TOPIC');
  const [topic, settings] = [sql.topicName(), withClause(sql)];
  let timeoutMs = 1000;
  if (sql.take('TIMEOUT')) {
    timeoutMs = sql.integer() * (UNIT_MS.get(keyword(sql.peek()).replace(/S$/, '')) ?? sql.fail());
    sql.next();
  }
  return { kind: 'assertTopic', topic, exists, settings, timeoutMs };
}
