// Keeps a live table connected. A gateway follows the table if there is one, and otherwise the client does.
import { checkPositive } from '../base/checks.ts';
import { UsageError } from '../base/errors.ts';
import { Scope } from '../base/scope.ts';
import { RECONNECT, Reconnects } from '../query/reconnects.ts';
import type { PendingRequest } from '../query/request.ts';
import { closeSharedQuery, type SharePosition } from '../query/shared.ts';
import { ServerError } from '../replies/server-error.ts';
import { resolveBackoff } from '../session/retry.ts';
import type { Session } from '../session/session.ts';
import { serialize, type TableEvent, type TableListener } from '../table/changes.ts';
import { RowLayout, type KeyPlan } from '../table/layout.ts';
import { limitError, readTable } from '../table/read.ts';
import type { TextConnection } from '../table/server.ts';
import { REVISION } from '../transport/headers.ts';
import { encodeParameter } from '../values/encode-parameter.ts';
import { FOLLOWER } from './on-demand.ts';
import type { TableSettings } from './options.ts';
import { TableQueries } from './queries.ts';
import type { ShownRows } from './shown-rows.ts';
import { ViewChanges, type ViewRequest } from './view-changes.ts';

export interface ConnectorHooks {
  /** A load has begun, and its columns are known. */
  readonly onStart: () => void;
  /** The rows are complete and current. */
  readonly onLoaded: () => void;
  /** The rows are no longer current. The connector goes on trying. */
  readonly onLost: (error: unknown) => void;
  /** Reads the result of a query that ends. Without this, such a query is refused. */
  readonly readFinite?: (connection: TextConnection, listener: TableListener) => Promise<void>;
}

/** The reason given to an attempt that is ended so that the next can start at once, with no wait. */
const RESTART = Symbol();

const encodeView = (view: unknown) => (view === undefined ? view : encodeParameter(view, 'view', true));

export class Connector<R> {
  readonly #session: Session;
  readonly #request: PendingRequest;
  readonly #settings: TableSettings<R>;
  readonly #rows: ShownRows<R>;
  readonly #hooks: ConnectorHooks;
  readonly #scope: Scope;
  readonly #reconnects: Reconnects;
  readonly #views: ViewChanges;
  /** How far the table has read in a query that a gateway shares. */
  readonly #position: SharePosition;
  /** Runs the steps that touch the rows, one at a time. */
  readonly #enqueue = serialize((step: () => Promise<void>) => (this.#scope.throwIfEnded(), step()));
  readonly #columnsKnown: Promise<void>;
  #onColumns: (() => void) | undefined;
  #queries: TableQueries | undefined;
  #attempt: Scope | undefined;
  /** False from when a load is announced until the rows are set up for it. Such a load cannot be resumed. */
  #canResume = false;
  /** Whether the last connection was to a gateway that shares the table, and so applies its view. */
  #gatewayAppliesView = false;
  /** The change of view that this attempt has sent to the gateway. It is cleared once that view has loaded. */
  #sentView: ViewRequest | undefined;

  constructor(
    session: Session,
    request: PendingRequest,
    settings: TableSettings<R>,
    rows: ShownRows<R>,
    hooks: ConnectorHooks,
    scope: Scope,
  ) {
    const { reconnect = true, idleTimeoutMs } = settings;
    this.#session = session;
    this.#request = request;
    this.#settings = settings;
    this.#rows = rows;
    this.#hooks = hooks;
    this.#scope = scope;
    this.#views = new ViewChanges(encodeView(settings.view));
    this.#position = { rows: 0, idleTimeoutMs };
    this.#reconnects = new Reconnects(resolveBackoff('reconnect', reconnect, RECONNECT), (error) =>
      session.isTransient(error),
    );
    this.#reconnects.followsSource = true;
    this.#columnsKnown = new Promise((resolve) => (this.#onColumns = resolve));
    scope.onEnd(() => this.#position.viewer && closeSharedQuery(session, this.#position.viewer));
  }

  /** Rejects with the reason that the table has ended. Resolves only for a query that `readFinite` has read. */
  async run(): Promise<void> {
    for (;;) {
      const attempt = (this.#attempt = new Scope(this.#scope));
      try {
        await this.#connect(attempt);
        return;
      } catch (caught) {
        attempt.end(caught);
        this.#scope.throwIfEnded();
        const error = attempt.reason;
        const sentView = this.#sentView;
        this.#sentView = undefined;
        if (error === RESTART) continue;
        if (sentView && isRefusal(error)) this.#views.refuse(sentView, error);
        else
          await this.#reconnects.wait(error, this.#scope, () =>
            this.#enqueueOrFail(() => this.#hooks.onLost(error)),
          );
      }
    }
  }

  async setView(given: unknown): Promise<void> {
    const view = encodeView(given);
    await this.#scope.race(this.#columnsKnown);
    // Checking a view may have to fetch code. The queue keeps the calls in their order meanwhile.
    let shown: Promise<void> | undefined;
    await this.#enqueue(async () => {
      await this.#rows.checkView(view);
      shown = this.#scope.race(this.#views.request(view));
      this.#applyPendingView();
    });
    await shown;
  }

  /** Builds the request, and throws a UsageError if it cannot give a table. */
  async #prepare(attempt: Scope): Promise<TableQueries> {
    const { load, timeoutMs, idleTimeoutMs, share = true } = this.#settings;
    checkPositive('idleTimeoutMs', idleTimeoutMs ?? Infinity);
    if (typeof share !== 'boolean') throw new UsageError('share must be true or false.');
    const request = await this.#request.build(attempt);
    const { push, limit, body } = request;
    if (!this.#hooks.readFinite && (push === false || limit < Infinity))
      throw push ? limitError() : pullError();
    if (body.name !== undefined && load)
      throw new UsageError("load cannot be given for a named query. Set it in the query's definition.");
    const options = { timeoutMs, idleTimeoutMs, reconnect: true };
    return new TableQueries(this.#session, request, options, (connection) => this.#noteOpened(connection));
  }

  async #connect(attempt: Scope): Promise<void> {
    const queries = (this.#queries ??= await this.#prepare(attempt));
    const settings = this.#settings;
    const { key, retainMs, load, share = true } = settings;
    const { body, push, limit, values } = queries.request;
    await queries.closeLost(attempt);

    const viewChange = (this.#sentView = this.#gatewayAppliesView ? this.#views.pending : undefined);
    const view = viewChange ? viewChange.view : this.#views.accepted;
    const position = this.#position;
    if (!this.#canResume) position.place = undefined;
    queries.gatewayFields = { share: share ? position : undefined, table: { retainMs } };
    const listener: TableListener = (event) => this.#enqueue(() => this.#handle(event, view, viewChange));
    const options = { ...settings, position, isHistory: this.#rows.isHistory.bind(this.#rows) };

    const loadFollower = async () => {
      const follower = await FOLLOWER.load(attempt);
      return { follower, server: new follower.ClientTableServer(this.#session, queries, settings.timeoutMs) };
    };

    // The client plans SQL itself. A gateway that follows tables says so in its answer to the planner's first request.
    const sql = push && limit === Infinity ? (body.sql as string) : undefined;
    if (sql && !queries.hasGateway) {
      const { follower, server } = await loadFollower();
      const variables = body.sessionVariables as Record<string, string> | undefined;
      const plan = await follower.planQuery(server, sql, settings, attempt, variables);
      if (plan.select && !(queries.hasGateway as boolean | undefined))
        return follower.followTable(server, plan, options, listener, attempt);
    }

    const table = { retainMs, load, view, names: values.names, hasKey: Boolean(key) };
    queries.gatewayFields = { ...queries.gatewayFields, table, revision: REVISION };
    const connection = await queries.query({ role: 'main' }, attempt);
    const { gateway, fields } = connection;
    if (!connection.push || limit < Infinity) {
      if (!this.#hooks.readFinite) throw pullError();
      return this.#hooks.readFinite(connection, listener);
    }
    const names = gateway?.hidden ? gateway.key : (key ?? gateway?.key);
    const keyPlan: KeyPlan | undefined = names && {
      ...gateway,
      key: names.map((name) => ({ name })),
      found: Boolean(gateway?.key),
    };
    if (keyPlan && gateway?.revision)
      return readTable(connection, new RowLayout(fields, keyPlan), { position }, listener);
    // The gateway is an older one, or has not found the key. So the client has to follow the table after all.
    if (queries.hasGateway) {
      queries.hasGateway = false;
      attempt.end(RESTART);
      attempt.throwIfEnded();
    }
    const { follower, server } = await loadFollower();
    return follower.followTable(
      server,
      { sources: [], key: keyPlan },
      options,
      listener,
      attempt,
      connection,
    );
  }

  #noteOpened({ gateway, queryId }: TextConnection): void {
    const position = this.#position;
    const place = gateway?.place;
    if (gateway?.resumed && position.rows > 0) this.#reconnects.noteProgress();
    this.#reconnects.noteOpened();
    if (!gateway?.resumed) this.#canResume = false;
    Object.assign(position, { viewer: place && queryId, place, rows: 0 });
    this.#gatewayAppliesView = Boolean(place && gateway.revision);
    if (!this.#gatewayAppliesView) this.#sentView = undefined;
  }

  /** `view` is the view that the attempt sent. `viewChange` is set if that view came from a pending `setView`. */
  async #handle(event: TableEvent, view: unknown, viewChange: ViewRequest | undefined): Promise<void> {
    const [rows, views] = [this.#rows, this.#views];
    if (event.type === 'changes') {
      await rows.apply(event.changes);
    } else if (event.type === 'total') {
      rows.setTotal(event.total);
    } else if (event.type === 'start') {
      const atGateway = this.#gatewayAppliesView;
      this.#canResume = false;
      await rows.startLoad(event.layout, atGateway ? view : views.accepted, atGateway && view !== undefined);
      this.#canResume = true;
      // The view was changed locally after the request was sent, so the gateway must be sent the new one.
      if (atGateway && !viewChange && view !== views.accepted && !views.pending)
        void views.request(views.accepted).catch(() => undefined);
      this.#onColumns?.();
      this.#hooks.onStart();
    } else if (event.type === 'loaded') {
      await rows.finishLoad();
      if (viewChange && viewChange === this.#sentView) {
        this.#sentView = undefined;
        views.accept(viewChange);
      }
      this.#hooks.onLoaded();
      this.#applyPendingView();
    } else {
      if (!this.#reconnects.isAllowed) throw event.error;
      this.#hooks.onLost(event.error);
    }
  }

  /** Applies the pending view, unless the gateway is still loading the previous one. A gateway needs a new request. */
  #applyPendingView(): void {
    const views = this.#views;
    if (!views.pending || this.#sentView) return;
    if (this.#gatewayAppliesView) return this.#attempt?.end(RESTART);
    this.#enqueueOrFail(async () => {
      const { pending } = views;
      if (!pending || this.#gatewayAppliesView || this.#rows.isPage) return;
      await this.#rows.setView(pending.view);
      views.accept(pending);
    });
  }

  #enqueueOrFail(step: () => void | Promise<void>): void {
    this.#enqueue(async () => step()).catch((error: unknown) => this.#scope.end(error));
  }
}

function pullError(): UsageError {
  return new UsageError('A live table needs a push query. Add EMIT CHANGES.');
}

/** Whether a gateway has refused a view, as it does at one of its limits. */
function isRefusal(error: unknown): boolean {
  return error instanceof ServerError && [40_000, 41_300, 42_900].includes(error.errorCode ?? 0);
}
