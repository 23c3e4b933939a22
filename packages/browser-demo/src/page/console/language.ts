// ksqlDB for CodeMirror: its words, their colours, and the names to complete.
import type { CompletionSource } from '@codemirror/autocomplete';
import { keywordCompletionSource, schemaCompletionSource, SQLDialect } from '@codemirror/lang-sql';
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { tags } from '@lezer/highlight';
import type { SourceDescription } from 'ksqlkit';

const words = (text: string) => text.trim().replace(/\s+/g, ' ');

const dialect = SQLDialect.define({
  keywords: words(`
    add advance all alter and as assert beginning between by case cast changes column connector connectors create
    define delete describe distinct drop else emit end exists explain extended false final from full function functions
    grace group having header headers hopping if in inner insert interval into is join key left like limit list not null
    on or outer partition pause period primary print properties queries query replace resume retention right schema select
    session set show sink size source stream streams table tables terminate then topic topics true tumbling type types
    undefine unset values variables when where window with within`),
  types:
    'array bigint boolean bytes date decimal double int integer map string struct time timestamp varchar',
  builtin: words(`
    abs avg ceil coalesce collect_list collect_set concat count count_distinct earliest_by_offset floor from_bytes
    latest_by_offset lcase max min round rowoffset rowpartition rowtime substring sum to_bytes topk ucase windowend windowstart`),
  identifierQuotes: '`"',
  caseInsensitiveIdentifiers: true,
});

export const highlighting: Extension = [
  dialect,
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: [tags.keyword, tags.null, tags.bool], class: 'sql-keyword' },
      { tag: [tags.typeName, tags.standard(tags.name)], class: 'sql-builtin' },
      { tag: [tags.string, tags.number], class: 'sql-literal' },
      { tag: tags.comment, class: 'sql-comment' },
    ]),
  ),
];

/** ksqlDB reads an unquoted name as upper case. */
const quoted = (name: string) =>
  /^[A-Z_][A-Z0-9_]*$/.test(name) ? name : `\`${name.replaceAll('`', '``')}\``;

/** Offers keywords, every source, and the columns of those that the text names. */
export function completion(sources: readonly SourceDescription[]): Extension {
  const columnsOf = ({ fields }: SourceDescription) =>
    fields.map(({ name, type }) => ({ label: name, apply: quoted(name), detail: type, boost: 2 }));

  const schema = Object.fromEntries(
    sources.map((source) => {
      const self = { label: source.name, apply: quoted(source.name), detail: source.type, boost: 1 };
      return [source.name, { self, children: columnsOf(source) }];
    }),
  );

  const columns: CompletionSource = (context) => {
    const word = context.matchBefore(/\w*/);
    const inert =
      context.matchBefore(/\.\w*/) ?? context.tokenBefore(['String', 'LineComment', 'BlockComment']);
    if (!word || inert || (word.text === '' && !context.explicit)) return null;
    const text = context.state.doc.toString().toUpperCase();
    const named = sources.filter(({ name }) => text.includes(name.toUpperCase()));
    return { from: word.from, options: named.flatMap(columnsOf), validFor: /^\w*$/ };
  };

  return [schemaCompletionSource({ dialect, schema }), columns, keywordCompletionSource(dialect, true)].map(
    (autocomplete) => dialect.language.data.of({ autocomplete }),
  );
}
