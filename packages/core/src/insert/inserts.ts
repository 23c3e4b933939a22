import { checkChoice } from '../base/checks.ts';
import type { Session } from '../session/session.ts';
import { Insert, type InsertOptions } from './insert.ts';
import { Routes } from './routes.ts';
import { copyRow, rowIterator, type RowSource } from './source.ts';
import { InsertStream } from './stream.ts';

/** The inserts of one client. */
export class Inserts {
  readonly #session: Session;
  readonly #routes = new Routes();
  readonly #running = new Set<Insert>();

  constructor(session: Session) {
    this.#session = session;
  }

  async insert(name: string, rowOrRows: unknown, options: InsertOptions): Promise<void> {
    const rows = Array.from(Array.isArray(rowOrRows) ? rowOrRows : [rowOrRows], copyRow);
    await (await this.stream(name, rows, options, rows)).done();
  }

  /** With `checkFirst`, nothing is sent unless all of those rows fit. */
  async stream(
    name: string,
    rows: RowSource<unknown>,
    options: InsertOptions,
    checkFirst: unknown[] = [],
  ): Promise<InsertStream> {
    if (options.route) checkChoice('route', options.route, ['stream', 'websocket', 'batch', 'sql']);
    const startRows = rowIterator(rows);
    const insert = new Insert(this.#session, this.#routes, name, options);
    await insert.open(startRows, checkFirst);
    this.#running.add(insert);
    void insert.finished.then(() => this.#running.delete(insert));
    return new InsertStream(insert);
  }

  async close(): Promise<void> {
    await Promise.all([...this.#running].map((insert) => insert.close()));
  }
}
