// Turns Kysely's tree into ksqlDB's SQL. The server takes no parameters, so every value and name goes through the `sql` tag.
import { sql, UsageError, type Sql } from '@ksqlkit/core';
import type { SqlType } from '@ksqlkit/core/internal';
import * as k from 'kysely';
import type { PushQueryClauses } from './clauses.ts';
import type { ColumnNames } from './column-names.ts';
import { JOINS, unsupported, UNSUPPORTED_NODES, OPERATORS } from './unsupported.ts';

/** With `push`, compiles a push query. */
export function compile(node: k.OperationNode, names: ColumnNames, push?: PushQueryClauses): Sql {
  return new Compiler(names, push).write(node);
}

/** The streams and tables that a query reads, each with the name that qualifies its columns. */
export function sourcesOf(query: k.OperationNode | undefined): { name: string; qualifier: string }[] {
  if (!query || !k.SelectQueryNode.is(query)) return [];
  return [...(query.from?.froms ?? []), ...(query.joins ?? []).map(({ table }) => table)].flatMap((node) => {
    const table = k.AliasNode.is(node) ? node.node : node;
    return k.TableNode.is(table) ? [{ name: qualifierOf(table), qualifier: qualifierOf(node) }] : [];
  });
}

class Compiler extends k.DefaultQueryCompiler {
  readonly #fragments: Sql[] = [];
  readonly #names: ColumnNames;
  readonly #push: PushQueryClauses | undefined;

  constructor(names: ColumnNames, push: PushQueryClauses | undefined) {
    super();
    this.#names = names;
    this.#push = push;
  }

  write(node: k.OperationNode): Sql {
    this.visitNode(node);
    return sql.join(this.#fragments, sql``);
  }

  /** Kysely passes everything it writes through here, so this is also where an unsupported feature is refused. */
  protected override append(text: string): void {
    const missing = this.nodeStack.map(({ kind }) => UNSUPPORTED_NODES[kind]).find(Boolean);
    if (missing) unsupported(...missing);
    this.#fragments.push(sql.unsafe(text));
  }

  protected override appendValue(value: unknown): void {
    this.#fragments.push(sql`${value}`);
  }

  protected override appendImmediateValue(value: unknown): void {
    this.appendValue(value);
  }

  protected override visitIdentifier({ name }: k.IdentifierNode): void {
    if (this.parentNode?.kind === 'AliasNode' && this.#isInside('SelectionNode'))
      this.#names.checkAlias(name);
    this.appendValue(sql.id(name));
  }

  protected override visitColumn(node: k.ColumnNode): void {
    const { parentNode } = this;
    const table = parentNode && k.ReferenceNode.is(parentNode) ? parentNode.table : undefined;
    this.appendValue(sql.id(this.#column(node, table).name));
  }

  protected override visitSchemableIdentifier(node: k.SchemableIdentifierNode): void {
    if (node.schema) unsupported('schemas', 'Use sql.id for a name that holds a dot.');
    super.visitSchemableIdentifier(node);
  }

  protected override visitSelectQuery(node: k.SelectQueryNode): void {
    if (this.nodeStack.slice(0, -1).some(k.SelectQueryNode.is))
      unsupported('subqueries', 'Create a stream or table for the inner query.');
    if (node.distinctOn ?? node.frontModifiers?.length)
      unsupported('SELECT DISTINCT or other modifiers', 'Use groupBy().');
    if (node.from?.froms.length !== 1)
      unsupported('SELECT without exactly one source', 'Use a join for more.');
    if (!node.selections?.length)
      throw new UsageError('The query selects nothing. Call select() or selectAll().');
    // Visiting any of these throws.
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
    const joined = node.joins?.map(({ table }) => qualifierOf(table)) ?? [];
    const notJoined = Object.keys(typeof within === 'object' ? within : {}).find(
      (name) => !joined.includes(name),
    );
    if (notJoined !== undefined || (within && joined.length === 0))
      throw new UsageError(
        `within is for a joined stream, and the query joins ${joined.join(', ') || 'nothing'}.`,
      );

    // Raw SQL from modifyEnd is moved to its place in ksqlDB's grammar, because nothing may follow LIMIT.
    const modifiers =
      node.endModifiers?.map(({ rawModifier }) => rawModifier ?? unsupported('row locks')) ?? [];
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
    this.compileList(joined.length > 0 ? node.selections.map(withAlias) : node.selections);
    this.append(' ');
    this.compileList(
      clauses.filter((clause) => clause !== undefined),
      ' ',
    );
  }

  protected override visitJoin({ joinType, table, on }: k.JoinNode): void {
    this.append(`${JOINS[joinType] ?? unsupported(joinType, 'It has inner, left, right and full joins.')} `);
    this.visitNode(table);
    const { within } = this.#push ?? {};
    const span =
      typeof within === 'object' ? new Map(Object.entries(within)).get(qualifierOf(table)) : within;
    this.append(span ? ` within ${span} ` : ' ');
    if (on) this.visitNode(on);
  }

  protected override visitOperator(node: k.OperatorNode): void {
    if (!OPERATORS.has(node.operator)) unsupported(`operator ${node.operator}`);
    super.visitOperator(node);
  }

  protected override visitUnaryOperation(node: k.UnaryOperationNode): void {
    const mayBeDropped = this.nodeStack.some((each) => k.CaseNode.is(each) || (isNot(each) && hasLike(each)));
    if (isNot(node) && mayBeDropped && this.#isInside('WhereNode')) this.#appendNegation(node.operand);
    else super.visitUnaryOperation(node);
  }

  protected override visitBinaryOperation(node: k.BinaryOperationNode): void {
    const { leftOperand, operator, rightOperand } = node;
    if (isOperator(operator, 'not like') && this.#isInside('WhereNode'))
      this.#appendNegation(
        k.BinaryOperationNode.create(leftOperand, k.OperatorNode.create('like'), rightOperand),
      );
    else super.visitBinaryOperation(node);
  }

  protected override visitPrimitiveValueList({ values }: k.PrimitiveValueListNode): void {
    this.appendValue(sql`(${sql.list(values)})`);
  }

  protected override visitAggregateFunction(node: k.AggregateFunctionNode): void {
    if (node.distinct) unsupported('DISTINCT in an aggregate', 'Use COUNT_DISTINCT or COLLECT_SET.');
    if (node.filter) unsupported('FILTER in an aggregate', 'Put a CASE inside it.');
    super.visitAggregateFunction(node);
  }

  /** `key()` is a field of a STRUCT, and `at()` an item of an ARRAY. ksqlDB counts those from 1. */
  protected override visitJSONOperatorChain({ values }: k.JSONOperatorChainNode): void {
    const { column, table } = (this.parentNode as k.JSONReferenceNode).reference;
    let type: SqlType | undefined = k.ColumnNode.is(column) ? this.#column(column, table).type : undefined;
    for (const { value } of values) {
      if (typeof value === 'number') {
        type = type?.kind === 'ARRAY' ? type.item : undefined;
        this.appendValue(sql`[${value < 0 ? value : value + 1}]`);
      } else {
        const field = this.#names.resolve(String(value), type?.kind === 'STRUCT' ? type.fields : []);
        type = field.type;
        this.appendValue(sql`->${sql.id(field.name)}`);
      }
    }
  }

  /**
   * In the WHERE of a table's pull query, ksqlDB drops a NOT before LIKE, or before a function inside CASE, and
   * returns the opposite rows. The compiler cannot tell a table from a stream, so it uses a form that is right on both.
   * The shorter `= false` is not: it fails on a stream.
   */
  #appendNegation(condition: k.OperationNode): void {
    this.append('(case when ');
    this.visitNode(condition);
    this.append(' then 1 else 0 end = 0)');
  }

  #column({ column }: k.ColumnNode, table: k.TableNode | undefined): ReturnType<ColumnNames['resolve']> {
    const known = sourcesOf(this.nodeStack[0])
      .filter(({ qualifier }) => !table || qualifier === qualifierOf(table))
      .flatMap(({ name }) => this.#names.columnsOf(name));
    return this.#names.resolve(column.name, known);
  }

  #isInside(kind: k.OperationNodeKind): boolean {
    return this.nodeStack.some((node) => node.kind === kind);
  }
}

/** In a join, ksqlDB prefixes a column's name with its source, as in `T_ID`. An alias keeps the `ID` that Kysely's types promise. */
function withAlias(node: k.SelectionNode): k.SelectionNode {
  const { selection } = node;
  if (k.AliasNode.is(selection)) return node;
  const column = k.ReferenceNode.is(selection) ? selection.column : selection;
  if (!k.ColumnNode.is(column))
    throw new UsageError('In a join, ksqlDB renames the columns of selectAll(). List them with select().');
  return k.SelectionNode.create(k.AliasNode.create(selection, column));
}

function qualifierOf(node: k.OperationNode): string {
  if (k.AliasNode.is(node) && k.IdentifierNode.is(node.alias)) return node.alias.name;
  return k.TableNode.is(node) ? node.table.identifier.name : '';
}

function isOperator(node: k.OperationNode, operator: string): boolean {
  return k.OperatorNode.is(node) && node.operator === operator;
}

function isNot(node: k.OperationNode): boolean {
  return k.UnaryOperationNode.is(node) && isOperator(node.operator, 'not');
}

function hasLike(node: k.OperationNode): boolean {
  if (k.ParensNode.is(node)) return hasLike(node.node);
  if (k.UnaryOperationNode.is(node)) return hasLike(node.operand);
  if (k.AndNode.is(node) || k.OrNode.is(node)) return hasLike(node.left) || hasLike(node.right);
  return (
    k.BinaryOperationNode.is(node) &&
    (isOperator(node.operator, 'like') || isOperator(node.operator, 'not like'))
  );
}

function firstWord(node: k.OperationNode): string {
  const text = k.RawNode.is(node) ? node.sqlFragments[0] : '';
  return /\w+/.exec(text ?? '')?.[0].toUpperCase() ?? '';
}
