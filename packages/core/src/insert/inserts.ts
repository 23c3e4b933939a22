import { checkChoice } from '../base/checks.ts';
import type { CacheKey } from '../base/cache.ts';
import type { Session } from '../session/session.ts';
import { loadDeleteTarget } from './deletes.ts';
import { copyRow, rowIterator, type RowInput } from './input.ts';
import { Insert, type InsertOptions, type LookUpTarget } from './insert.ts';
import { Routes } from './routes.ts';
import { InsertStream } from './stream.ts';
import { loadInsertTarget, type Target } from './target.ts';

const LOADERS = { insert: loadInsertTarget, delete: loadDeleteTarget };
type Operation = keyof typeof LOADERS;

/** The inserts of one client. A delete is an insert of tombstones. */
export class Inserts {
  readonly #session: Session;
  readonly #routes = new Routes();
  readonly #running = new Set<Insert>();

  constructor(session: Session) {
    this.#session = session;
  }

  async insert(
    name: string,
    rowOrRows: unknown,
    options: InsertOptions,
    operation: Operation = 'insert',
  ): Promise<void> {
    const rows = Array.from(Array.isArray(rowOrRows) ? rowOrRows : [rowOrRows], copyRow);
    await (await this.stream(name, rows, options, rows, operation)).done();
  }

  /** Nothing is sent unless all the rows in `checkFirst` are valid. */
  async stream(
    name: string,
    rows: RowInput<unknown>,
    options: InsertOptions,
    checkFirst: unknown[] = [],
    operation: Operation = 'insert',
  ): Promise<InsertStream> {
    if (options.route) checkChoice('route', options.route, ['stream', 'websocket', 'batch', 'sql']);
    const openInput = rowIterator(rows);
    const insert = new Insert(this.#session, this.#routes, this.#cachedTarget(name, operation), options);
    await insert.open(openInput, checkFirst);
    this.#running.add(insert);
    void insert.finished.then(() => this.#running.delete(insert));
    return new InsertStream(insert);
  }

  async close(): Promise<void> {
    await Promise.all([...this.#running].map((insert) => insert.close()));
  }

  /** Concurrent calls share one lookup, and each waits for it under its own time-out. */
  #cachedTarget(name: string, operation: Operation): LookUpTarget {
    const session = this.#session;
    const key: CacheKey<Target> = `source ${operation} ${name}`;
    return (scope, fresh) => {
      const { cache } = session;
      if (fresh && cache.get(key)) cache.deleteWhere((other) => other === key);
      return cache.getOrLoad(key, scope, ({ signal }) =>
        LOADERS[operation](session, name, { signal, timeoutMs: Infinity }),
      );
    };
  }
}
