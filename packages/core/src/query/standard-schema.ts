import { ValueError } from '../base/errors.ts';
import type { Row } from '../values/read-row.ts';
import type { QueryFrame } from './frames.ts';

interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

type Outcome<T> = { readonly value: T; readonly issues?: undefined } | { readonly issues: readonly Issue[] };

/** The part of the Standard Schema interface that the client uses. */
export interface StandardSchema<T> {
  readonly '~standard': { readonly validate: (value: unknown) => Outcome<T> | Promise<Outcome<T>> };
}

/** Validates each row with a schema. A deleted row is not validated, because it has only its key. */
export async function* validated<R>(
  frames: AsyncIterable<QueryFrame>,
  schema: StandardSchema<R>,
): AsyncGenerator<QueryFrame<R>, void> {
  for await (const frame of frames) {
    if (frame.type !== 'rows') {
      yield frame;
      continue;
    }
    const rows: R[] = [];
    try {
      for (const row of frame.rows) {
        const pending = schema['~standard'].validate(row);
        const outcome = 'then' in pending ? await pending : pending;
        if (outcome.issues) throw schemaError(row, outcome.issues);
        rows.push(outcome.value);
      }
    } finally {
      if (rows.length > 0) yield { type: 'rows', rows };
    }
  }
}

export function schemaError(row: Row, issues: readonly Issue[]): ValueError {
  const [issue] = issues;
  const column =
    issue?.path?.map((step) => String(typeof step === 'object' ? step.key : step)).join('.') || undefined;
  return new ValueError(
    `A row does not fit the schema${column ? ` at ${column}` : ''}: ${issue?.message ?? ''}`,
    {
      column,
      cause: { row, issues },
    },
  );
}
