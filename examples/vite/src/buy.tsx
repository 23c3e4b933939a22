import { useKsql } from 'ksqlkit/react';
import { useActionState } from 'react';
import type { Schema } from './ksql-types';

export function Buy() {
  const ksql = useKsql<Schema>();
  const [problem, buy, pending] = useActionState(
    () => ksql.insertInto('TRADES', { ACCOUNT: 'a-1', PRICE: '0.10' }).then(() => '', String),
    '',
  );
  return (
    <form action={buy}>
      <button disabled={pending}>Buy for 0.10</button>
      <p role="alert">{problem}</p>
    </form>
  );
}
