// With `names: 'camelCase'`, a query names a column as the rows do. That cannot always be reversed: ADDRESS_LINE1 and
// ADDRESS_LINE_1 are both `addressLine1`. So the dialect tries the usual spelling, and reads the schema if that fails.
import { UsageError, type KsqlReadClient, type SourceDescription } from '@ksqlkit/core';
import { camelCase, describeSource, parseType, show, type Field } from '@ksqlkit/core/internal';

/** Turns the names in a query into the server's names. */
export class ColumnNames {
  readonly isCamelCase: boolean;
  readonly #session: KsqlReadClient['session'];
  /** The columns of each source that has been described, by the source's name. */
  readonly #columns = new Map<string, readonly Field[]>();

  constructor({ session }: KsqlReadClient) {
    this.#session = session;
    this.isCamelCase = session.values.names === 'camelCase';
  }

  /** Describes a source, and remembers its columns for later queries. */
  async load(source: string, signal?: AbortSignal): Promise<SourceDescription> {
    const description = await describeSource(this.#session, source, { signal });
    const { depth } = this.#session.limits;
    const columns = description.fields.map(({ name, type }) => ({ name, type: parseType(type, depth) }));
    this.#columns.set(description.name, columns);
    return description;
  }

  /** Empty for a source that has not been described. */
  columnsOf(source: string): readonly Field[] {
    return this.#columns.get(source) ?? [];
  }

  /** The column or struct field that a name means. If it is not among `known`, only the name is returned. */
  resolve(name: string, known: readonly Field[]): Pick<Field, 'name'> & Partial<Field> {
    if (!this.isCamelCase) return { name };
    const usual = name.replace(/\p{Lu}/gu, '_$&').toUpperCase();
    if (camelCase(usual) !== name) this.checkAlias(name);
    const matches = known.filter((field) => camelCase(field.name) === name);
    return matches.find((field) => field.name === usual) ?? matches[0] ?? { name: usual };
  }

  /** Kysely's types promise that a column comes back under the name that the query used. */
  checkAlias(name: string): void {
    if (this.isCamelCase && camelCase(name) !== name)
      throw new UsageError(
        `This client has names: 'camelCase', so write ${camelCase(name)}, not ${show(name)}.`,
      );
  }
}
