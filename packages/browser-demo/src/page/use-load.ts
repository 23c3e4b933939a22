import type { KsqlClient } from 'ksqlkit';
import { useKsql } from 'ksqlkit/react';
import { useCallback, useEffect, useState } from 'react';

export type Load<T> = (ksql: KsqlClient, signal: AbortSignal) => Promise<T>;

/** With neither `value` nor `error`, it is still loading. */
export interface Loaded<T> {
  readonly value?: T;
  readonly error?: unknown;
  /** Loads again. The last value stays until the next is in. */
  readonly reload: () => void;
}

/** Runs a call that is not a query, such as a listing, and again whenever `load` is a new function. */
export function useLoad<T>(load: Load<T>): Loaded<T> {
  const ksql = useKsql();
  const [round, setRound] = useState(0);
  const [result, setResult] = useState<{ load: Load<T>; value?: T; error?: unknown }>();

  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    load(ksql, signal).then(
      (value) => signal.aborted || setResult({ load, value }),
      (error: unknown) => signal.aborted || setResult({ load, error }),
    );
    return () => controller.abort();
  }, [ksql, load, round]);

  const reload = useCallback(() => setRound((last) => last + 1), []);
  return { ...(result?.load === load && result), reload };
}

export function useSource(name: string) {
  return useLoad(useCallback((ksql, signal) => ksql.describeSource(name, { signal }), [name]));
}

export const loadSourceNames: Load<string[]> = async (ksql, signal) => {
  const lists = await Promise.all([ksql.listStreams({ signal }), ksql.listTables({ signal })]);
  return lists.flat().map(({ name }) => name);
};
