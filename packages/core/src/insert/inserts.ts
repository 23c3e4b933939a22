import { describeSource } from '../admin/describe.ts';
import { checkChoice } from '../base/checks.ts';
import { ConnectionError, TimeoutError, UsageError } from '../base/errors.ts';
import type { Scope } from '../base/scope.ts';
import { ServerError } from '../replies/server-error.ts';
import type { CallOptions, Properties } from '../session/options.ts';
import type { Session } from '../session/session.ts';
import type { InsertLane } from '../transport/transport.ts';
import { Misfit, within } from '../values/write.ts';
import {
  batchCarrier,
  sqlCarrier,
  streamCarrier,
  type Carrier,
  type InsertContext,
  type InsertRoute,
} from './carriers.ts';
import { Ledger } from './ledger.ts';
import { Pump, type Encoded, type RowEncoder } from './pump.ts';
import { copyRow, rowIterator, type RowSource } from './source.ts';
import { InsertStream } from './stream.ts';
import { Target } from './target.ts';

export interface InsertOptions extends CallOptions {
  /** Laid over the client's properties. */
  properties?: Properties;
  /** Forces a route. By default the first that works is used, and remembered. */
  route?: InsertRoute;
}

/** Someone else may replace a source, and rows could still fit the schema that it had. */
const SCHEMA_MAX_AGE_MS = 60_000;
const NEEDS_HTTP2 = 40004;

/** The inserts of one client, and what it has learnt of schemas and routes. */
export class Inserts {
  readonly #session: Session;
  readonly #targets = new Map<
    string,
    { target: Target; expires: number; commandSequenceNumber: number | undefined }
  >();
  readonly #lanes = new Map<InsertRoute | undefined, InsertLane | 'sql'>();
  readonly #running = new Set<Pump>();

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
    const session = this.#session;
    const forced =
      options.route && checkChoice('route', options.route, ['stream', 'websocket', 'batch', 'sql']);
    const startRows = rowIterator(rows);
    const { properties } = session.settings(options);
    const scope = session.scope(options.signal);
    try {
      session.limit(scope, options);
      let target = await this.#target(name, scope);
      let bySql = forced === 'sql';
      const encoder: RowEncoder = {
        encode: (row) => encodeRow(target, row, bySql, forced),
        refresh: async () => {
          this.#targets.delete(name);
          target = await this.#target(name, scope);
        },
        reopen: () => {
          session.limit(scope, options);
          return open();
        },
      };
      await checkAll(checkFirst, encoder);

      const context = { session, scope, properties, target: target.quotedName };
      const pump = new Pump(context, options.timeoutMs ?? session.timeoutMs, options.signal);
      const open = async () => {
        const carrier = await this.#open(pump.context, forced);
        bySql = carrier.route === 'sql';
        scope.clearDeadline();
        return carrier;
      };
      const carrier = await open();
      this.#running.add(pump);
      scope.onEnd(() => {
        this.#running.delete(pump);
        // What ruled out the faster routes may have been an outage, such as a proxy's 404 during a deploy.
        if (bySql && pump.outcome?.failed) this.#lanes.delete(forced);
      });
      pump.start(carrier, startRows(), encoder);
      return new InsertStream(pump);
    } catch (error) {
      scope.end(error);
      throw error;
    }
  }

  async close(): Promise<void> {
    await Promise.all([...this.#running].map((pump) => pump.close()));
  }

  async #target(name: string, { signal }: Scope): Promise<Target> {
    const session = this.#session;
    const { commandSequenceNumber } = session;
    const cached = this.#targets.get(name);
    // A new command number means that this client has changed some source since.
    if (cached && cached.expires > Date.now() && cached.commandSequenceNumber === commandSequenceNumber)
      return cached.target;
    const target = new Target(await describeSource(session, name, { signal }), session);
    this.#targets.set(name, { target, expires: Date.now() + SCHEMA_MAX_AGE_MS, commandSequenceNumber });
    return target;
  }

  /** Opens the remembered lane, or else each in turn. No row is sent, so a lane that fails costs nothing. */
  async #open(context: InsertContext, forced: InsertRoute | undefined): Promise<Carrier> {
    const known = forced === 'sql' ? forced : this.#lanes.get(forced);
    if (known === 'sql') return sqlCarrier(context);
    const found = known ? [known] : this.#session.transport.insertLanes();
    const lanes = found.filter(({ route }) => route === (forced ?? route));
    let refusal: unknown;
    for (const lane of lanes) {
      try {
        const carrier = await (lane.route === 'batch'
          ? batchCarrier(context, lane, !known)
          : streamCarrier(context, known ? { ...lane, mayBeHalfDuplex: false } : lane));
        this.#lanes.set(forced, lane);
        return carrier;
      } catch (error) {
        context.scope.signal.throwIfAborted();
        const unreachable = error instanceof ConnectionError || error instanceof TimeoutError;
        if (!unreachable && !isUnsupported(error)) throw error;
        this.#lanes.delete(forced);
        if (known) return this.#open(context, forced);
        // The last lane is an ordinary request. If that gets no answer, the server is down, not HTTP/1.1 only.
        if (unreachable && lane === lanes.at(-1)) throw error;
        refusal = error;
      }
    }
    if (forced) {
      throw new UsageError(
        `The '${forced}' route does not work from here to this server. Leave route out to find one that does.`,
        {
          cause: refusal,
        },
      );
    }
    this.#lanes.set(undefined, 'sql');
    return sqlCarrier(context);
  }
}

/** The server wants HTTP/2, or a proxy in front of it will not pass this kind of request. */
function isUnsupported(error: unknown): boolean {
  if (!(error instanceof ServerError)) return false;
  return (
    error.errorCode === NEEDS_HTTP2 || (!error.errorCode && [404, 405, 411, 501, 505].includes(error.status))
  );
}

function encodeRow(target: Target, row: unknown, bySql: boolean, forced: InsertRoute | undefined): Encoded {
  const line = bySql ? undefined : target.toJson(row);
  if (line !== undefined) return { text: line, isSql: false };
  if (forced && forced !== 'sql') {
    throw within(
      '.ROWTIME',
      new Misfit(`the '${forced}' route would drop it. Leave route out, or set it to 'sql'.`),
    );
  }
  return { text: target.toSql(row, forced === 'sql'), isSql: true };
}

async function checkAll(rows: readonly unknown[], encoder: RowEncoder, fresh = false): Promise<void> {
  let seq = 0;
  try {
    for (; seq < rows.length; seq++) encoder.encode(rows[seq]);
  } catch (error) {
    if (!(error instanceof Misfit)) throw error;
    if (!fresh) return encoder.refresh().then(() => checkAll(rows, encoder, true));
    const ledger = new Ledger();
    ledger.refuse(seq);
    throw ledger.failure(error.toValueError(`Row ${seq}`));
  }
}
