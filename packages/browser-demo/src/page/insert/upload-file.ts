// Streams a JSON Lines file into a stream or table, and reports progress and errors by line number.
import type { InsertRoute, InsertStream, KsqlClient, SourceDescription } from 'ksqlkit';
import { InsertError } from 'ksqlkit';
import { readRows } from './json-lines.ts';
import { LineError } from './lines.ts';
import { causeOf, reasonOf } from './reason.ts';
import { rowShape } from './shape.ts';

export interface Progress {
  readonly state: 'running' | 'done' | 'stopped' | 'failed';
  readonly route?: InsertRoute;
  readonly acknowledged: number;
  /** The last line that is known to be written, or 0. */
  readonly line: number;
  /** The size of the file up to there. */
  readonly bytes: number;
  /** How many of the rows after it may be written too. */
  readonly inDoubt: number;
  /** With the line that was refused, if one was. */
  readonly failure?: { readonly line: number | undefined; readonly reason: string };
}

const REPORT_MS = 100;

/** Reports as it goes, and once more at the end. Never rejects. */
export async function uploadFile(
  ksql: KsqlClient,
  { name, fields }: SourceDescription,
  file: Blob,
  signal: AbortSignal,
  report: (progress: Progress) => void,
): Promise<void> {
  /** Where each row that awaits its ack came from, by `seq`. The client bounds how many do. */
  const places = new Map<number, { line: number; bytes: number }>();
  let written = { line: 0, bytes: 0 };
  let inserts: InsertStream | undefined;

  async function* rows() {
    let seq = 0;
    for await (const { row, line } of readRows(file, rowShape(fields))) {
      // An abort would close the connection. Ending the rows instead lets those in flight get their acks.
      if (signal.aborted) return;
      places.set(seq++, { line: line.number, bytes: line.end });
      yield row;
    }
  }

  function tell(state: Progress['state'], more?: Partial<Progress>): void {
    report({
      state,
      route: inserts?.route,
      acknowledged: inserts?.acknowledged ?? 0,
      inDoubt: 0,
      ...written,
      ...more,
    });
  }

  tell('running');
  const timer = setInterval(tell, REPORT_MS, 'running');
  try {
    inserts = await ksql.streamInserts(name, rows());
    for await (const { seq } of inserts) {
      written = places.get(seq) ?? written;
      places.delete(seq);
    }
    if (signal.aborted) tell('stopped');
    else tell('done', { bytes: file.size });
  } catch (error) {
    const cause = causeOf(error);
    const refused =
      error instanceof InsertError && error.seq !== undefined ? places.get(error.seq) : undefined;
    const line = cause instanceof LineError ? cause.line : refused?.line;
    tell('failed', { inDoubt: inserts?.unconfirmed.length ?? 0, failure: { line, reason: reasonOf(error) } });
  } finally {
    clearInterval(timer);
  }
}
