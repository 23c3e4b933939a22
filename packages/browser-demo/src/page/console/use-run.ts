// One run of the console. It does not use usePushQuery, which leaves out deletes, and forgets its rows when stopped.
import type { Column, Row } from 'ksqlkit';
import { useKsql } from 'ksqlkit/react';
import { useEffect, useRef, useState } from 'react';
import { problemOf, type Problem } from './problem.ts';
import { run, type Output } from './run.ts';

export interface Entry {
  /** Its position in the whole result, from 1. */
  readonly number: number;
  readonly row: Row;
  readonly deleted: boolean;
}

export interface Run {
  readonly id: number;
  readonly state: 'running' | 'completed' | 'stopped' | 'failed';
  readonly columns: readonly Column[];
  /** The last `KEEP`. */
  readonly entries: readonly Entry[];
  readonly text?: string;
  readonly problem?: Problem;
}

const KEEP = 5000;
/** Thousands of rows may arrive each second, so React is updated only this often. */
const RENDER_MS = 100;

export function useRun() {
  const ksql = useKsql();
  const [current, setCurrent] = useState<Run>();
  const latest = useRef<{ id: number; controller?: AbortController }>({ id: 0 });
  const stop = () => latest.current.controller?.abort();
  useEffect(() => stop, []);

  function start(text: string, fromBeginning: boolean): void {
    stop();
    const { id, controller } = (latest.current = {
      id: latest.current.id + 1,
      controller: new AbortController(),
    });
    const { signal } = controller;
    const { output, finish } = collect(id, (next) => id === latest.current.id && setCurrent(next));
    run(ksql, text, output, { fromBeginning, signal }).then(
      () => finish({ state: 'completed' }),
      (error: unknown) =>
        finish(signal.aborted ? { state: 'stopped' } : { state: 'failed', problem: problemOf(error, text) }),
    );
  }
  return { current, start, stop };
}

/** Gathers a run's output in bounded memory, and passes it on in batches. */
function collect(id: number, publish: (run: Run) => void) {
  let run: Run = { id, state: 'running', columns: [], entries: [] };
  let entries: Entry[] = [];
  let total = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;

  function update(change?: Partial<Run>): void {
    clearTimeout(timer);
    timer = undefined;
    entries = entries.slice(-KEEP);
    run = { ...run, ...change, entries: [...entries] };
    publish(run);
  }

  const output: Output = {
    columns: (columns) => update({ columns }),
    text: (text) => update({ text }),
    row(row, deleted = false) {
      // The timers of a hidden tab may wait for a minute.
      if (entries.push({ number: ++total, row, deleted }) >= 2 * KEEP) entries = entries.slice(-KEEP);
      timer ??= setTimeout(() => update(), RENDER_MS);
    },
  };
  update();
  return { output, finish: update };
}
