// Sends the editor's text by whichever of the client's calls fits it.
import { ScriptError, type Column, type KsqlClient, type Row, type ScriptResult } from 'ksqlkit';

/** Receives the results of a run. */
export interface Output {
  columns(columns: readonly Column[]): void;
  row(row: Row, deleted?: boolean): void;
  /** A reply that is not a table. */
  text(text: string): void;
}

export interface RunOptions {
  fromBeginning: boolean;
  signal: AbortSignal;
}

type Runner = (ksql: KsqlClient, text: string, output: Output, options: RunOptions) => Promise<void>;

const LEADING_COMMENTS = /^(\s|--.*|\/\*[^]*?\*\/)*/;
const PRINT =
  /^PRINT\s+(['"`]?)(.+?)\1(\s+FROM\s+BEGINNING)?(?:\s+INTERVAL\s+(\d+))?(?:\s+LIMIT\s+(\d+))?\s*;?\s*$/i;

const untyped = (...names: string[]) => names.map((name) => ({ name, type: '' }));
const propertiesOf = ({ fromBeginning }: RunOptions) =>
  fromBeginning ? { 'auto.offset.reset': 'earliest' } : undefined;

const query: Runner = async (ksql, text, output, options) => {
  const stream = await ksql.streamQuery(text, { signal: options.signal, properties: propertiesOf(options) });
  output.columns(stream.columns);
  for await (const change of stream.changes()) {
    if (change.type !== 'gap') output.row(change.row, change.type === 'delete');
  }
};

const print: Runner = async (ksql, text, output, { fromBeginning, signal }) => {
  const [, , topic, beginning, interval, limit] = PRINT.exec(text.replace(LEADING_COMMENTS, '')) ?? [];
  if (!topic) throw new Error("Expected PRINT 'topic' [FROM BEGINNING] [INTERVAL n] [LIMIT n].");
  output.columns([{ name: 'LINE', type: 'STRING' }]);
  const lines = ksql.printTopic(topic, {
    fromBeginning: fromBeginning || beginning !== undefined,
    interval: interval ? Number(interval) : undefined,
    limit: limit ? Number(limit) : undefined,
    signal,
  });
  for await (const LINE of lines) output.row({ LINE });
};

/** SHOW, DESCRIBE and EXPLAIN have many kinds of reply, so this reads the raw one. A listing is shown as a table. */
const show: Runner = async (ksql, text, output, { signal }) => {
  const ended = text.replace(/--.*/g, '').trimEnd().endsWith(';');
  const request = ksql.buildRequest('POST', '/ksql').payload('ksql', ended ? text : `${text}\n;`);
  const reply = await request.send({ signal });
  if (reply.status !== 200) throw new Error((reply.json() as { message?: string }).message ?? reply.body);
  const entities = reply.json() as Row[];
  const list = entities.length === 1 ? Object.values(entities[0] ?? {}).find(isTable) : undefined;
  if (!list) {
    output.text(JSON.stringify(entities, null, 2));
    return;
  }
  output.columns(untyped(...new Set(list.flatMap(Object.keys))));
  for (const row of list) output.row(row);
};

function isTable(value: unknown): value is Row[] {
  return Array.isArray(value) && typeof value[0] === 'object';
}

const script: Runner = async (ksql, text, output, options) => {
  function list(results: readonly ScriptResult[]) {
    output.columns(untyped('Line', 'Result', 'Statement'));
    for (const { line, sql, queryId, warnings } of results) {
      const result = [queryId ? `Started ${queryId}.` : '', ...warnings].join(' ').trim() || 'Done.';
      output.row({ Line: line, Result: result, Statement: sql.replace(/\s*\n\s*/g, ' ') });
    }
  }
  try {
    list(await ksql.executeScript(text, { signal: options.signal, properties: propertiesOf(options) }));
  } catch (error) {
    if (error instanceof ScriptError) list(error.results);
    throw error;
  }
};

const RUNNERS: Partial<Record<string, Runner>> = {
  SELECT: query,
  PRINT: print,
  SHOW: show,
  LIST: show,
  DESCRIBE: show,
  EXPLAIN: show,
};

export const run: Runner = async (ksql, text, output, options) => {
  const statements = text.replace(LEADING_COMMENTS, '');
  if (statements === '') throw new Error('There is nothing to run.');
  const verb = /^\w*/.exec(statements)?.[0].toUpperCase() ?? '';
  await (RUNNERS[verb] ?? script)(ksql, text, output, options);
};
