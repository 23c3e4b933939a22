import { UsageError } from '@ksqlkit/core';
import { isRecord, InvalidValue, sqlText, valueWriter } from '@ksqlkit/core/internal';
import type { QueryStub, StubOptions } from '../api.ts';
import { ApiError } from '../errors.ts';
import type { Column } from '../sql/ast.ts';
import { parseExpression, parseType } from '../sql/parse-expression.ts';
import { parseAll } from '../sql/script.ts';
import { readName } from '../values/read-json.ts';
import { rejectDuplicates, structOf, type Value } from '../values/types.ts';
import type { Catalog } from './catalog.ts';
import { compile } from './compile.ts';
import { isWindowBound } from './names.ts';
import { write, type Source } from './source.ts';
import { Topic } from './topic.ts';

const normalize = (sql: string) => sql.trim().replace(/\s+/g, ' ').toUpperCase();

export function addStub(catalog: Catalog, pattern: string | RegExp, options: StubOptions): QueryStub {
  if (!(pattern instanceof RegExp) && (typeof pattern !== 'string' || !pattern.trim())) {
    throw new UsageError('A stub needs a pattern: part of the SQL, or a regular expression.');
  }
  const columns = readColumns(options);
  const keys = columns.filter(({ role }) => role === 'key');
  // A source's name cannot contain a dot, so this name cannot clash with one.
  const name = `STUB.${catalog.stubs.length + 1}`;
  const source: Source = {
    name,
    type: keys.length > 0 ? 'TABLE' : 'STREAM',
    columns,
    declared: columns.filter(({ name }) => !isWindowBound(name)),
    topic: new Topic(name, 1, catalog.retainRecords),
    keyFormat: 'JSON',
    valueFormat: 'JSON',
    unwrapped: false,
    timestamp: '',
    window: keys.some(({ name }) => isWindowBound(name)) ? { type: 'TUMBLING' } : undefined,
    readOnly: true,
    statement: '',
    parent: undefined,
    store: undefined,
  };
  if (keys.length > 0) source.topic.compact();

  const names = new Set(
    String(pattern)
      .replace(/\\./g, ' ')
      .toUpperCase()
      .match(/[\w-]+/g),
  );
  catalog.stubs.unshift({
    source,
    matches(sql) {
      const found =
        pattern instanceof RegExp ? sql.search(pattern) >= 0 : normalize(sql).includes(normalize(pattern));
      if (found)
        for (const [, from = ''] of normalize(sql).matchAll(/\bFROM [`"]?([\w-]+)/g)) names.add(from);
      return found;
    },
    mentionsSource: (name) => names.has(name.toUpperCase()),
  });

  const readRow = rowReader(columns);
  return {
    push: (row) => void write(source, readRow(row, "The stub's row"), Date.now()),
    delete(key) {
      if (keys.length === 0)
        throw new UsageError('This stub has no key, so it is a stream, whose rows cannot be deleted.');
      write(source, readRow(key, 'The key to delete'), Date.now(), true);
    },
  };
}

function readColumns(options: StubOptions | undefined): Column[] {
  if (!isRecord(options?.columns) || Object.keys(options.columns).length === 0) {
    throw new UsageError("A stub needs columns, as in {columns: {page: 'STRING', n: 'BIGINT'}}.");
  }
  try {
    const fields = Object.entries(options.columns).map(([name, type]) => {
      return { name: readName(name), type: parseAll(type, parseType) };
    });
    rejectDuplicates(fields);
    const keys = [options.key ?? []].flat().map((key) => {
      const field =
        fields.find(({ name }) => name === key) ?? fields.find(({ name }) => name === readName(key));
      if (!field) throw new ApiError(`The key ${key} is not among them.`);
      return field;
    });
    return fields.map((field) => ({ ...field, role: keys.includes(field) ? 'key' : 'value' }));
  } catch (error) {
    throw error instanceof ApiError
      ? new UsageError(`The stub's columns are wrong. ${error.message}`)
      : error;
  }
}

/** Validates a row as the client validates an insert, by converting it to SQL and evaluating that. */
function rowReader(columns: readonly Column[]): (row: Record<string, unknown>, subject: string) => Value[] {
  const toSql = valueWriter(structOf(columns), { encoding: sqlText, names: 'exact' });
  return (row, subject) => {
    try {
      if (!isRecord(row)) throw new InvalidValue('it is not an object.');
      const values = compile(parseAll(toSql(row), parseExpression), () => undefined).run([]) as Value[];
      const missing = columns.find(({ role }, at) => role === 'key' && values[at] === null);
      if (missing) throw new InvalidValue(`it needs a value for the key column ${missing.name}.`);
      return values;
    } catch (error) {
      throw error instanceof InvalidValue ? error.toValueError(subject) : error;
    }
  };
}
