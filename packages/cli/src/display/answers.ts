// Lays out the answer to a SHOW, DESCRIBE or EXPLAIN for a person. A kind of answer that is not known here is
// laid out by its shape, so that a newer server's answers can be read too.
import { isRecord } from '@ksqlkit/core/internal';
import { printable } from '../output.ts';
import { Block, oneLine, record, records, typeOf, VIEWS, type Json } from './answer-views.ts';
import { cell, tableText } from './table.ts';
import { indented, labelled, screenWidth } from './wrap.ts';

/** The items of an answer that lists things, or else the one thing that it describes. */
export function answerItems(answer: Json): Json[] {
  const body = Object.entries(answer).filter(([name]) => !/^(@type|statementText|warnings)$/.test(name));
  const only = body.length === 1 ? body[0]?.[1] : undefined;
  if (answer['@type'] === 'properties') return records(answer.properties);
  if (answer['@type'] === 'type_list')
    return Object.entries(record(only)).map(([name, schema]) => ({ name, type: typeOf(schema) }));
  return Array.isArray(only) ? records(only) : [isRecord(only) ? only : Object.fromEntries(body)];
}

export function answerText(answer: Json, width = screenWidth()): string {
  const kind = String(answer['@type']);
  const items = answerItems(answer);
  if (items.length === 0) return '';
  if (kind === 'properties') {
    const lines = byName(items).flatMap(({ name, value }) =>
      indented(`${cell(name)} = ${cell(value)}`, width),
    );
    return joinLines(lines);
  }
  const [layout, view] = VIEWS[kind] ?? [items.length > 1 ? 'list' : 'details', (item) => item];
  if (layout === 'list') return listText(byName(items).map(view), width);
  return items.map((item) => detailsText(view(item), width)).join(`\n${'═'.repeat(width)}\n\n`);
}

function isEmpty(value: unknown): boolean {
  if (value instanceof Block) return value.text.trim() === '';
  if (Array.isArray(value) || isRecord(value)) return Object.keys(value).length === 0;
  return value == null || value === '';
}

/** A list of plain values reads better without its brackets and quotes. */
function inline(value: unknown): unknown {
  return Array.isArray(value) ? value.map(cell).join(', ') : (oneLine(value) ?? '');
}

/** A table without the columns that are empty in every row. */
function listText(rows: readonly Json[], width: number): string {
  const used = (name: string) => rows.some((row) => !isEmpty(row[name]));
  const names = [...new Set(rows.flatMap((row) => Object.keys(row)))].filter(used);
  return tableText(
    rows.map((row) => Object.fromEntries(names.map((name) => [name, inline(row[name])]))),
    width,
  );
}

/** Plain values come first, beside their labels. Each table or longer text follows, under its label. */
function detailsText(details: Json, width: number): string {
  const pairs: [string, string][] = [];
  const sections = [];
  for (const [name, value] of Object.entries(details)) {
    if (isEmpty(value)) continue;
    const label = printable(name);
    if (value instanceof Block) {
      const lines = value.text.trimEnd().replaceAll('\t', ' ').split(/\r?\n/);
      sections.push(
        `${label}\n${joinLines(lines.flatMap((line) => indented(`  ${printable(line)}`, width)))}`,
      );
    } else if (isRecord(value)) sections.push(`${label}\n${indent(detailsText(value, width - 2))}`);
    else if (records(value).length > 0)
      sections.push(`${label}\n${indent(listText(records(value), width - 2))}`);
    else pairs.push([label, cell(inline(value))]);
  }
  return [joinLines(labelled(pairs, width)), ...sections].filter(Boolean).join('\n');
}

const byName = (items: unknown) =>
  records(items).toSorted((a, b) => (String(a.name) < String(b.name) ? -1 : 1));
const joinLines = (lines: readonly string[]) => lines.map((line) => `${line}\n`).join('');
const indent = (text: string) => text.replace(/^(?=.)/gm, '  ');
