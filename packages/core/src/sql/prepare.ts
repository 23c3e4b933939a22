import { show } from '../base/checks.ts';
import { UsageError } from '../base/errors.ts';
import { tokenize, type Token } from './lexer.ts';
import { singleStatement } from './statements.ts';
import { render, Sql } from './tag.ts';

export type VariableValue = string | number | bigint | boolean;

/** Values for `${name}` in SQL, which the server substitutes. */
export type Variables = Readonly<Record<string, VariableValue>>;

export interface Prepared {
  readonly text: string;
  readonly tokens: readonly Token[];
  /** The variables to send with it. */
  readonly sessionVariables: Record<string, string>;
}

/** Checks that the input is exactly one statement, and prepares it for sending. */
export function prepare(input: string | Sql, variables: Variables): Prepared {
  const { text, sessionVariables } = withVariables(input, variables);
  return { ...singleStatement(text), sessionVariables };
}

/** As soon as a request has any variable, the server expands `${…}` everywhere, even inside literals. */
export function withVariables(input: string | Sql, variables: Variables): Omit<Prepared, 'tokens'> {
  const sessionVariables = Object.fromEntries(
    Object.entries(variables).map(([name, value]) => [name, String(value)]),
  );
  if (typeof input === 'string') return { text: input, sessionVariables };
  if (!(input instanceof Sql))
    throw new UsageError(`Expected SQL as a string or sql\`…\`, not ${show(input)}.`);

  const written = input.parts.map(({ text, isValue }) => (isValue ? ' ' : text)).join('');
  if (!written.includes('${') || Object.keys(variables).length === 0)
    return { text: input.text, sessionVariables: {} };

  // The SQL uses variables, so a `${` inside a value must be escaped. The server's `$${` escape works only
  // before some text, so we replace the dollar signs with a variable that contains them.
  const protect = (text: string) => {
    if ([...tokenize(text)].some((token) => token.kind === 'quoted' && token.text.includes('${'))) {
      throw new UsageError('A name that holds "${" cannot be sent in a statement that uses variables.');
    }
    return text.replace(/\$+\{?/g, (run) => {
      if (!run.endsWith('{')) return run;
      const name = `ksqlkit_dollars_${run.length - 1}`;
      sessionVariables[name] = run.slice(0, -1);
      return `\${${name}}{`;
    });
  };
  const parts = input.parts.map((part) => (part.isValue ? { ...part, text: protect(part.text) } : part));
  return { text: render(parts), sessionVariables };
}
