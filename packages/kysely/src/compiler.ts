// Turns Kysely's tree into ksqlDB's SQL. The server takes no parameters, so every value and name goes through the `sql` tag.
import { sql, UsageError, type Sql } from '@ksqlkit/core';
import { camelCase, show } from '@ksqlkit/core/internal';
import * as k from 'kysely';
import type { PushQueryClauses } from './clauses.ts';
import { JOINS, lacks, MISSING_NODES, OPERATORS } from './unsupported.ts';

/** `camel` says that the client renames columns. With `push`, it is a push query. */
export function compile(node: k.OperationNode, camel: boolean, push?: PushQueryClauses): Sql {
  return new Compiler(camel, push).write(node);
}

class Compiler extends k.DefaultQueryCompiler {
  readonly #fragments: Sql[] = [];
  readonly #camel: boolean;
  readonly #push: PushQueryClauses | undefined;

  constructor(camel: boolean, push: PushQueryClauses | undefined) {
    super();
    this.#camel = camel;
    this.#push = push;
  }

  write(node: k.OperationNode): Sql {
    this.visitNode(node);
    return sql.join(this.#fragments, sql``);
  }

  /** Kysely passes everything it writes through here, so this is also where a missing feature is caught. */
  protected override append(text: string): void {
    const missing = this.nodeStack.map(({ kind }) => MISSING_NODES[kind]).find(Boolean);
    if (missing) lacks(...missing);
    this.#fragments.push(sql.unsafe(text));
  }

  protected override appendValue(value: unknown): void {
    this.#fragments.push(sql`${value}`);
  }

  protected override appendImmediateValue(value: unknown): void {
    this.appendValue(value);
  }

  protected override visitIdentifier({ name }: k.IdentifierNode): void {
    const naming = this.parentNode && k.AliasNode.is(this.parentNode) && this.#within('SelectionNode');
    if (naming) this.#checkName(name);
    this.appendValue(sql.id(name));
  }

  protected override visitColumn({ column }: k.ColumnNode): void {
    this.#appendColumn(column.name);
  }

  protected override visitSchemableIdentifier(node: k.SchemableIdentifierNode): void {
    if (node.schema) lacks('schemas', 'Use sql.id for a name that holds a dot.');
    super.visitSchemableIdentifier(node);
  }

  protected override visitSelectQuery(node: k.SelectQueryNode): void {
    if (this.nodeStack.slice(0, -1).some(k.SelectQueryNode.is))
      lacks('subqueries', 'Create a stream or table for the inner query.');
    if (node.distinctOn ?? node.frontModifiers?.length)
      lacks('SELECT DISTINCT or other modifiers', 'Use groupBy().');
    if (node.from?.froms.length !== 1) lacks('SELECT without exactly one source', 'Use a join for more.');
    if (!node.selections?.length)
      throw new UsageError('The query selects nothing. Call select() or selectAll().');
    // Each of these refuses as it is visited.
    for (const each of [
      node.with,
      node.explain,
      node.top,
      node.orderBy,
      node.offset,
      node.fetch,
      node.setOperations?.[0],
    ])
      if (each) this.visitNode(each);

    const { window, within, emit = 'changes' } = this.#push ?? {};
    const joined = node.joins?.map(({ table }) => sourceName(table)) ?? [];
    const stray = Object.keys(typeof within === 'object' ? within : {}).find(
      (name) => !joined.includes(name),
    );
    if (stray !== undefined || (within && joined.length === 0))
      throw new UsageError(
        `within is for a joined stream, and the query joins ${joined.join(', ') || 'nothing'}.`,
      );

    // Raw SQL from modifyEnd goes where ksqlDB's grammar wants it, which is never after LIMIT.
    const modifiers = node.endModifiers?.map(({ rawModifier }) => rawModifier ?? lacks('row locks')) ?? [];
    const starting = (word: string) => modifiers.filter((each) => firstWord(each) === word);
    const raw = (text: string | undefined) => (text ? [k.RawNode.createWithSql(text)] : []);
    const clauses = [
      node.from,
      ...(node.joins ?? []),
      ...raw(window && `window ${window}`),
      ...starting('WINDOW'),
      node.where,
      node.groupBy,
      ...starting('PARTITION'),
      node.having,
      ...modifiers.filter((each) => !['WINDOW', 'PARTITION'].includes(firstWord(each))),
      ...raw(this.#push && starting('EMIT').length === 0 ? `emit ${emit}` : undefined),
      node.limit,
    ];
    this.append('select ');
    this.compileList(joined.length > 0 ? node.selections.map(keepingName) : node.selections);
    this.append(' ');
    this.compileList(
      clauses.filter((clause) => clause !== undefined),
      ' ',
    );
  }

  protected override visitJoin({ joinType, table, on }: k.JoinNode): void {
    this.append(`${JOINS[joinType] ?? lacks(joinType, 'It has inner, left, right and full joins.')} `);
    this.visitNode(table);
    const { within } = this.#push ?? {};
    const span = typeof within === 'object' ? new Map(Object.entries(within)).get(sourceName(table)) : within;
    this.append(span ? ` within ${span} ` : ' ');
    if (on) this.visitNode(on);
  }

  protected override visitOperator(node: k.OperatorNode): void {
    if (!OPERATORS.has(node.operator)) lacks(`operator ${node.operator}`);
    super.visitOperator(node);
  }

  protected override visitPrimitiveValueList({ values }: k.PrimitiveValueListNode): void {
    this.appendValue(sql`(${sql.list(values)})`);
  }

  protected override visitAggregateFunction(node: k.AggregateFunctionNode): void {
    if (node.distinct) lacks('DISTINCT in an aggregate', 'Use COUNT_DISTINCT or COLLECT_SET.');
    if (node.filter) lacks('FILTER in an aggregate', 'Put a CASE inside it.');
    super.visitAggregateFunction(node);
  }

  /** `key()` is a field of a STRUCT, and `at()` an item of an ARRAY. ksqlDB counts those from 1. */
  protected override visitJSONOperatorChain({ values }: k.JSONOperatorChainNode): void {
    for (const { value } of values) {
      if (typeof value === 'number') {
        this.appendValue(sql`[${value < 0 ? value : value + 1}]`);
      } else {
        this.append('->');
        this.#appendColumn(String(value));
      }
    }
  }

  #appendColumn(name: string): void {
    this.#checkName(name);
    this.appendValue(sql.id(this.#camel ? name.replace(/\p{Lu}/gu, '_$&').toUpperCase() : name));
  }

  /** Kysely's types promise that a column comes back under the name that the query used. */
  #checkName(name: string): void {
    if (this.#camel && camelCase(name) !== name)
      throw new UsageError(
        `This client has names: 'camelCase', so write ${camelCase(name)}, not ${show(name)}.`,
      );
  }

  #within(kind: k.OperationNodeKind): boolean {
    return this.nodeStack.some((node) => node.kind === kind);
  }
}

/** In a join, ksqlDB puts the source before a column's name, as in `T_ID`. Kysely's types say `ID`. */
function keepingName(node: k.SelectionNode): k.SelectionNode {
  const { selection } = node;
  if (k.AliasNode.is(selection)) return node;
  const column = k.ReferenceNode.is(selection) ? selection.column : selection;
  if (!k.ColumnNode.is(column))
    throw new UsageError('In a join, ksqlDB renames the columns of selectAll(). List them with select().');
  return k.SelectionNode.create(k.AliasNode.create(selection, column));
}

function sourceName(node: k.OperationNode): string {
  if (k.AliasNode.is(node) && k.IdentifierNode.is(node.alias)) return node.alias.name;
  return k.TableNode.is(node) ? node.table.identifier.name : '';
}

function firstWord(node: k.OperationNode): string {
  const text = k.RawNode.is(node) ? node.sqlFragments[0] : '';
  return /\w+/.exec(text ?? '')?.[0].toUpperCase() ?? '';
}
