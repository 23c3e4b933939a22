// Checks and encodes rows against the schema of one stream or table.
import { describeSource, type SourceDescription } from '../admin/describe.ts';
import { UsageError } from '../base/errors.ts';
import type { Scope } from '../base/scope.ts';
import type { Key } from '../session/memory.ts';
import type { Session } from '../session/session.ts';
import { keyword } from '../sql/lexer.ts';
import { splitStatements } from '../sql/statements.ts';
import { json, sqlText } from '../values/dialects.ts';
import { quoteName } from '../values/quote.ts';
import { parseType, type Field } from '../values/types.ts';
import { fieldsWriter, Misfit, within } from '../values/write.ts';
import type { InsertRoute } from './carriers.ts';

const ROWTIME: Field = { name: 'ROWTIME', type: { kind: 'BIGINT', text: 'BIGINT' } };

/** A row ready to send: a line of JSON, or a statement. */
export interface Encoded {
  readonly text: string;
  readonly isSql: boolean;
}

/** The target as it is remembered, or with `fresh` as it is now. Callers that come together share one look-up. */
export function lookUpTarget(session: Session, name: string, scope: Scope, fresh = false): Promise<Target> {
  const { memory } = session;
  const key: Key<Target> = `source ${name}`;
  if (fresh && memory.get(key)) memory.forget((other) => other === key);
  return memory.lookUp(key, scope, async ({ signal }) => {
    return new Target(await describeSource(session, name, { signal, timeoutMs: Infinity }), session);
  });
}

export class Target {
  /** In backticks. */
  readonly quotedName: string;
  /** A row as a line for /inserts-stream, or `undefined` if it sets ROWTIME, which that route would drop. */
  readonly #toJson: (row: unknown) => string | undefined;
  /** A row as a statement. Only this route can write a stream's row with a null key. */
  readonly #toSql: (row: unknown, allowNullKey: boolean) => string;

  constructor(source: SourceDescription, { values: { names }, limits }: Pick<Session, 'values' | 'limits'>) {
    checkWritable(source);
    this.quotedName = quoteName(source.name);
    const columns = source.fields.map((field) => ({ ...field, type: parseType(field.type, limits.depth) }));
    const fields = [...columns, ROWTIME];
    const special = columns.flatMap((column, index) =>
      column.isKey || column.isHeader ? [{ ...column, index }] : [],
    );

    const jsonValues = fieldsWriter(fields, { dialect: json, names });
    const check = (row: unknown, allowNullKey: boolean) => {
      const values = jsonValues(row);
      for (const { name, type, isKey, index } of special) {
        const value = values[index];
        if (isKey && (value === undefined || (value === 'null' && !allowNullKey))) {
          throw within(`.${name}`, new Misfit(`the key is ${value ?? 'missing'}; expected ${type.text}.`));
        }
        if (isKey) continue;
        if (value !== undefined && value !== 'null' && value !== '[]') {
          throw within(
            `.${name}`,
            new Misfit('it holds Kafka headers, which ksqlDB cannot write. Leave it out.'),
          );
        }
        values[index] = undefined;
      }
      const rowTime = values[columns.length];
      if (rowTime?.startsWith('-'))
        throw within('.ROWTIME', new Misfit(`${rowTime} is before 1970, which Kafka refuses.`));
      if (rowTime === 'null') values[columns.length] = undefined;
      return values;
    };

    const spellJson = json.struct(fields);
    const sized = (line: string) => {
      // A UTF-16 unit takes at most three bytes.
      const bytes = line.length * 3 > limits.rowBytes ? new TextEncoder().encode(line).length : 0;
      if (bytes <= limits.rowBytes) return line;
      throw new Misfit(
        `it is ${bytes} bytes, over ${limits.rowBytes}. Raise limits.rowBytes if the topic takes more.`,
      );
    };
    this.#toJson = (row) => {
      const values = check(row, false);
      return values[columns.length] === undefined ? sized(spellJson(values)) : undefined;
    };

    const sqlValues = fieldsWriter(fields, { dialect: sqlText, names });
    const firstWritable = columns.findIndex((column) => !column.isHeader);
    this.#toSql = (row, allowNullKey) => {
      const checked = check(row, allowNullKey && source.type === 'STREAM');
      sized(spellJson(checked));
      const values = sqlValues(row);
      // A statement must name at least one column.
      const given = fields.flatMap(({ name }, index) =>
        checked[index] === undefined && index !== firstWritable
          ? []
          : [
              {
                name: quoteName(name),
                value: (checked[index] ?? 'null') === 'null' ? 'NULL' : values[index],
              },
            ],
      );
      const list = (part: 'name' | 'value') => given.map((column) => column[part]).join(', ');
      return `INSERT INTO ${this.quotedName} (${list('name')}) VALUES (${list('value')});`;
    };
  }

  /** Throws a Misfit. `forced` is the route that the caller asked for, if any. */
  encode(row: unknown, bySql: boolean, forced: InsertRoute | undefined): Encoded {
    const line = bySql ? undefined : this.#toJson(row);
    if (line !== undefined) return { text: line, isSql: false };
    if (forced && forced !== 'sql') {
      throw within(
        '.ROWTIME',
        new Misfit(`the '${forced}' route would drop it. Leave route out, or set it to 'sql'.`),
      );
    }
    return { text: this.#toSql(row, forced === 'sql'), isSql: true };
  }
}

export function isReadOnly({ sqlStatement }: SourceDescription): boolean {
  const words = splitStatements(sqlStatement)[0]?.tokens.slice(0, 4).map(keyword).join(' ') ?? '';
  return /^CREATE (OR REPLACE )?SOURCE/.test(words);
}

function checkWritable(source: SourceDescription): void {
  const { name, windowType } = source;
  // /inserts-stream would write to it all the same.
  if (isReadOnly(source)) throw new UsageError(`${name} is read-only: it was made with CREATE SOURCE.`);
  if (windowType)
    throw new UsageError(`${name} is windowed, and ksqlDB cannot insert into a windowed source.`);
}
