import { ValueError, type FieldDescription, type SourceDescription } from 'ksqlkit';
import { useKsql } from 'ksqlkit/react';
import { useId, type SubmitEvent } from 'react';
import { Failure, Success } from '../ui/states.tsx';
import { useAction } from '../use-action.ts';
import { causeOf, reasonOf } from './reason.ts';
import { shapeOf } from './shape.ts';
import { fromField } from './values.ts';

const HINTS: Partial<Record<string, string>> = {
  TIMESTAMP: '2024-02-29T10:15:00Z',
  DATE: '2024-02-29',
  TIME: '10:15:00',
  BYTES: 'Base64',
  ARRAY: 'A JSON array',
  MAP: 'A JSON object',
  STRUCT: 'A JSON object',
};

export function RowForm({ source }: { source: SourceDescription }) {
  const ksql = useKsql();
  const { state, error, start } = useAction();
  // ksqlDB cannot write Kafka headers.
  const fields = source.fields.filter(({ isHeader }) => !isHeader);
  const cause = causeOf(error);
  const blamed = cause instanceof ValueError ? cause.column?.split(/[.[]/)[0] : undefined;

  function submit(event: SubmitEvent<HTMLFormElement>) {
    event.preventDefault();
    const typed = new FormData(event.currentTarget);
    start(async () => {
      const values = fields.map(({ name, type }) => [
        name,
        fromField(typed.get(name) as string, shapeOf(type), name),
      ]);
      await ksql.insertInto(source.name, Object.fromEntries(values) as object);
    });
  }

  return (
    <form className="stack" onSubmit={submit}>
      <div className="fields">
        {fields.map((field) => (
          <Field key={field.name} field={field} invalid={field.name === blamed} />
        ))}
      </div>
      <div className="spread">
        <span className="muted">An empty field is NULL.</span>
        <button className="primary" aria-disabled={state === 'pending'}>
          Insert the row
        </button>
      </div>
      {state === 'done' && <Success title={`${source.name} acknowledged the row`} />}
      {state === 'failed' && <Failure title="The insert failed" error={reasonOf(error)} />}
    </form>
  );
}

function Field({ field: { name, type, isKey }, invalid }: { field: FieldDescription; invalid: boolean }) {
  const id = useId();
  const { kind } = shapeOf(type);
  const control = { id, name, required: isKey, 'aria-invalid': invalid };
  return (
    <div className="field">
      <label htmlFor={id}>
        {name} {isKey && <span className="key">Key</span>} <code>{type}</code>
      </label>
      {kind === 'BOOLEAN' ? (
        <select {...control}>
          <option value="">NULL</option>
          <option>true</option>
          <option>false</option>
        </select>
      ) : (
        <input
          {...control}
          placeholder={HINTS[kind]}
          autoComplete="off"
          autoCapitalize="off"
          spellCheck={false}
        />
      )}
    </div>
  );
}
