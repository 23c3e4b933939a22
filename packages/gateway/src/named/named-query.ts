// Compiles a named query's definition, and turns each call into SQL. Every parameter becomes one literal of its
// declared type.
import { UsageError } from '@ksqlkit/core';
import {
  checkOptionNames,
  decodeParameter,
  excerpt,
  InvalidValue,
  isPushQuery,
  isRecord,
  keyword,
  messageOf,
  prependPath,
  render,
  singleStatement,
  type Part,
  type SqlType,
  type Token,
} from '@ksqlkit/core/internal';
import type { GatewayOptions, QueryDefinition } from '../api.ts';
import { suppliedValue, supplies, type Caller, type ParameterValues } from '../base/caller.ts';
import { checkList } from '../base/checks.ts';
import { GatewayError, tooLarge } from '../base/gateway-error.ts';
import { declaredType, listWriter, literalWriter, sampleOf, type WriteLiteral } from './parameters.ts';
import { ROW_RULES, rowRules, type RowRules } from './row-rules.ts';

/** One `${name}` in the SQL. */
interface Placeholder {
  readonly name: string;
  readonly type: SqlType;
  readonly write: WriteLiteral;
}

/** Compiles every definition. Throws a UsageError, so that a mistake stops the gateway from starting. */
export function namedQueries(queries: GatewayOptions['queries'] = {}): Map<string, NamedQuery> {
  if (!isRecord(queries)) throw new UsageError('queries must be an object of definitions by name.');
  return new Map(Object.entries(queries).map(([name, query]) => [name, new NamedQuery(name, query)]));
}

export class NamedQuery {
  readonly name: string;
  readonly push: boolean;
  readonly properties: QueryDefinition['properties'];
  /** Every parameter, with its declared type. */
  readonly types: ReadonlyMap<string, SqlType>;
  /** The parameters that only `authorize` can give. */
  readonly supplied: readonly string[];
  readonly rules: RowRules;
  /**
   * True if the SQL filters rows. ksqlDB may still send deletes for the excluded rows, which would reveal their
   * keys.
   */
  readonly mustFilterDeletes: boolean;
  /** False if every call runs the same SQL. */
  readonly hasSqlParameters: boolean;
  readonly #template: (string | Placeholder)[] = [];

  constructor(name: string, definition: QueryDefinition) {
    this.name = name;
    try {
      checkOptionNames(definition, ['sql', 'parameters', 'supplied', 'properties', ...ROW_RULES], 'it');
      if (typeof definition.sql !== 'string') throw new Error('Its sql must be a string.');
      const { text, tokens } = singleStatement(definition.sql);
      if (keyword(tokens[0]) !== 'SELECT') throw new Error('It must be a SELECT.');
      this.push = isPushQuery(tokens);
      this.properties = definition.properties;
      const declared = Object.entries(definition.parameters ?? {});
      this.types = new Map(declared.map(([parameter, type]) => [parameter, declaredType(type)]));
      this.supplied = 'supplied' in definition ? checkList('Its supplied', definition.supplied) : [];
      const undeclared = this.supplied.find((parameter) => !this.types.has(parameter));
      if (undeclared) throw new Error(`${undeclared} is in its supplied, but not in its parameters.`);
      this.rules = rowRules(definition, this.types, this.push);
      this.mustFilterDeletes =
        this.push && tokens.some((token) => /^(WHERE|HAVING|JOIN)$/.test(keyword(token)));
      this.#compile(text, tokens);
      this.hasSqlParameters = this.#template.length > 1;
      if (this.rules.warm && this.hasSqlParameters)
        throw new Error('It cannot be warm, because its SQL has parameters. Filter by match instead.');
    } catch (cause) {
      throw new UsageError(`The query ${name} cannot be used. ${messageOf(cause)}`, { cause });
    }
  }

  /** The SQL with a made-up value for each parameter, for `EXPLAIN`. */
  sampleSql(stringFor: (parameter: string) => string = () => 'a'): string {
    return this.#render(({ name, type, write }) => write(sampleOf(type, stringFor(name))));
  }

  /**
   * Returns the SQL for one call. `given` has the caller's parameters, still encoded. All the literals together
   * may take `maxLength` characters.
   */
  sql(given: ParameterValues, caller: Caller, maxLength: number): string {
    this.#checkNames(given, caller);
    let length = 0;
    return this.#render(({ name, write }) => {
      const text = this.writeParameter(name, given, caller, write);
      if ((length += text.length) > maxLength) throw tooLarge(`The parameter ${name}, as SQL,`, maxLength);
      return text;
    });
  }

  /**
   * Passes one parameter's value to `write`. A value that does not fit its type is a 400 if the caller sent it,
   * and a UsageError if `authorize` supplied it.
   */
  writeParameter<T>(
    name: string,
    given: ParameterValues,
    { parameters }: Caller,
    write: (value: unknown) => T,
  ): T {
    const isSupplied = supplies(parameters, name);
    try {
      const value = isSupplied
        ? parameters[name]
        : Object.hasOwn(given, name)
          ? decodeParameter(given[name])
          : null;
      if (value == null) throw new InvalidValue('it needs a value.');
      return write(value);
    } catch (error) {
      if (!(error instanceof InvalidValue)) throw error;
      prependPath(`.${name}`, error);
      if (!isSupplied) {
        const reason = `The parameter ${name} does not fit.`;
        throw new GatewayError(400, error.toValueError(this.name).message, { reason });
      }
      // This message is logged, so it does not include the value.
      throw new UsageError(`What authorize supplies as ${name} does not fit the query ${this.name}.`);
    }
  }

  #checkNames(given: ParameterValues, { parameters }: Caller): void {
    const settable = [...this.types.keys()].filter(
      (name) => !supplies(parameters, name) && !this.supplied.includes(name),
    );
    for (const name of Object.keys(given)) {
      if (settable.includes(name)) continue;
      if (this.types.has(name))
        throw new GatewayError(403, `The gateway's authorize supplies ${name}, so a caller cannot.`);
      const known = settable.join(', ') || 'none';
      throw new GatewayError(400, `${this.name} has no parameter ${excerpt(name)}. It takes: ${known}.`);
    }
    const missing = this.supplied.find((name) => suppliedValue(parameters, name) == null);
    if (missing)
      throw new GatewayError(
        403,
        `${this.name} needs ${missing} from the gateway's authorize, which gave none.`,
      );
  }

  #render(writeParameter: (placeholder: Placeholder) => string): string {
    return render(
      this.#template.map((part): Part =>
        typeof part === 'string'
          ? { text: part, isValue: false }
          : { text: writeParameter(part), isValue: true },
      ),
    );
  }

  #compile(sql: string, tokens: readonly Token[]): void {
    const unused = new Set(this.types.keys());
    for (const [, parameter] of this.rules.match) unused.delete(parameter);
    let at = 0;
    tokens.forEach(({ kind, text, start, end }, index) => {
      if (kind !== 'variable') {
        const quoted = [...this.types.keys()].find((name) => text.includes(`\${${name}}`));
        if (quoted)
          throw new Error(`The gateway quotes \${${quoted}} itself, so it cannot be inside quotes.`);
        return;
      }
      const name = text.slice(2, -1);
      const type = this.types.get(name);
      if (!type) throw new Error(`${text} needs a type in its parameters.`);
      unused.delete(name);
      const inList = keyword(tokens[index - 2]) === 'IN' && tokens[index - 1]?.text === '(';
      const write = inList && type.kind === 'ARRAY' ? listWriter(type.item) : literalWriter(type);
      this.#template.push(sql.slice(at, start), { name, type, write });
      at = end;
    });
    this.#template.push(sql.slice(at));
    // An unused parameter is probably a forgotten filter, which would show every caller all the rows.
    if (unused.size > 0) throw new Error(`Its SQL never uses ${[...unused].join(', ')}.`);
    this.#render(() => 'NULL');
  }
}
