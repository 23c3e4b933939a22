// Keeps a live table connected. A gateway follows the table if there is one, and otherwise the client does.
import { UsageError } from '../base/errors.ts';
import { Scope } from '../base/scope.ts';
import { RECONNECT, Reconnects } from '../query/reconnects.ts';
import type { QueryRequest } from '../query/request.ts';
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
import { loadFollower } from './on-demand.ts';
import type { TableSettings } from './options.ts';
import { ClientTableServer } from './server.ts';
import type { ShownRows } from './shown-rows.ts';
import { ViewChanges, type ViewRequest } from './view-changes.ts';

export interface ConnectorHooks {
  readonly onStart: () => void;
  readonly onLoaded: () => void;
  readonly onLost: (error: unknown) => void;
  /** Reads the result of a query that ends. Without this, such a query is refused. */
  readonly readFinite?: (connection: TextConnection, listener: TableListener) => Promise<void>;
}

/** Ends an attempt in order to start the next at once. */
const RESTART = Symbol();

const encodeView = (view: unknown) => (view === undefined ? view : encodeParameter(view, 'view', true));

export class Connector<R> {
  readonly #request: QueryRequest;
  readonly #settings: TableSettings<R>;
  readonly #rows: ShownRows<R>;
  readonly #hooks: ConnectorHooks;
  readonly #scope: Scope;
  readonly #server: ClientTableServer;
  readonly #reconnects: Reconnects;
  readonly #views: ViewChanges;
  readonly #position: SharePosition;
  /** Runs the steps that touch the rows, one at a time. */
  readonly #enqueue = serialize((step: () => Promise<void>) => (this.#scope.throwIfEnded(), step()));
  readonly #columnsKnown: Promise<void>;
  #onColumns: (() => void) | undefined;
  #attempt: Scope | undefined;
  /** Whether the last connection was to a gateway that shares the table, and so keeps its views. */
  #gatewayKeepsViews = false;
  /** The change of view that the present attempt has sent to the gateway, until its rows are here. */
  #sentView: ViewRequest | undefined;

  constructor(
    session: Session,
    request: QueryRequest,
    settings: TableSettings<R>,
    rows: ShownRows<R>,
    hooks: ConnectorHooks,
    scope: Scope,
  ) {
    const { reconnect = true, timeoutMs, idleTimeoutMs } = settings;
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
    this.#server = new ClientTableServer(
      session,
      request,
      { timeoutMs, idleTimeoutMs, reconnect: true },
      (it) => this.#noteOpened(it),
    );
    this.#columnsKnown = new Promise((resolve) => (this.#onColumns = resolve));
    scope.onEnd(() => this.#position.viewer && closeSharedQuery(session, this.#position.viewer));
  }

  /** Rejects with the reason that the table has ended. Resolves only for a query that `readFinite` has read. */
  async run(): Promise<void> {
    const { push, limit, body } = this.#request;
    if (!this.#hooks.readFinite && (push === false || limit < Infinity))
      throw push ? limitError() : pullError();
    if (body.name !== undefined && this.#settings.load)
      throw new UsageError("load cannot be given for a named query. Set it in the query's definition.");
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
            this.#inBackground(() => this.#hooks.onLost(error)),
          );
      }
    }
  }

  async setView(given: unknown): Promise<void> {
    const view = encodeView(given);
    await this.#scope.race(this.#columnsKnown);
    // Calls must be noted in the order that they were made, and checking a view may have to fetch code.
    let shown: Promise<void> | undefined;
    await this.#enqueue(async () => {
      await this.#rows.checkView(view);
      shown = this.#scope.race(this.#views.request(view));
      this.#advanceView();
    });
    await shown;
  }

  async #connect(attempt: Scope): Promise<void> {
    const server = this.#server;
    const settings = this.#settings;
    const { key, retainMs, load, share = true } = settings;
    const { body, push, limit, values } = this.#request;
    await server.closeLost(attempt);

    const asked = (this.#sentView = this.#gatewayKeepsViews ? this.#views.pending : undefined);
    const view = asked ? asked.view : this.#views.accepted;
    const position = this.#position;
    server.gatewayFields = { share: share ? position : undefined, table: { retainMs } };
    const listener: TableListener = (event) => this.#enqueue(() => this.#handle(event, view, asked));
    const options = { ...settings, position, isHistory: this.#rows.isHistory.bind(this.#rows) };

    // SQL is planned here, unless a gateway answers that it will do that.
    const sql = push && limit === Infinity ? (body.sql as string) : undefined;
    if (sql && !server.hasGateway) {
      const follower = await loadFollower();
      const plan = await follower.planQuery(server, sql, settings, attempt);
      if (plan.select && !(server.hasGateway as boolean | undefined))
        return follower.followTable(server, plan, options, listener, attempt);
    }

    const table = { retainMs, load, view, names: values.names, hasKey: Boolean(key) };
    server.gatewayFields = { ...server.gatewayFields, table, revision: REVISION };
    const connection = await server.query({ role: 'main' }, attempt);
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
    // The gateway is an older one, or has not found the key.
    if (server.hasGateway) {
      server.hasGateway = false;
      attempt.end(RESTART);
      attempt.throwIfEnded();
    }
    const { followTable } = await loadFollower();
    return followTable(server, { sources: [], key: keyPlan }, options, listener, attempt, connection);
  }

  #noteOpened({ gateway, queryId }: TextConnection): void {
    const position = this.#position;
    const place = gateway?.place;
    if (gateway?.resumed && position.rows > 0) this.#reconnects.noteProgress();
    this.#reconnects.noteOpened();
    Object.assign(position, { viewer: place && queryId, place, rows: 0 });
    this.#gatewayKeepsViews = Boolean(place && gateway.revision);
    if (!this.#gatewayKeepsViews) this.#sentView = undefined;
  }

  /** `view` is the one that the attempt sent, for the change `asked` if there was one. */
  async #handle(event: TableEvent, view: unknown, asked: ViewRequest | undefined): Promise<void> {
    const [rows, views] = [this.#rows, this.#views];
    if (event.type === 'changes') {
      await rows.apply(event.changes);
    } else if (event.type === 'total') {
      rows.setTotal(event.total);
    } else if (event.type === 'start') {
      const atGateway = this.#gatewayKeepsViews;
      await rows.startLoad(event.layout, atGateway ? view : views.accepted, atGateway && view !== undefined);
      // The view was changed here while the request was on its way.
      if (atGateway && !asked && view !== views.accepted && !views.pending)
        void views.request(views.accepted).catch(() => undefined);
      this.#onColumns?.();
      this.#hooks.onStart();
    } else if (event.type === 'loaded') {
      await rows.finishLoad();
      if (asked && asked === this.#sentView) {
        this.#sentView = undefined;
        views.accept(asked);
      }
      this.#hooks.onLoaded();
      this.#advanceView();
    } else {
      if (!this.#reconnects.isAllowed) throw event.error;
      this.#hooks.onLost(event.error);
    }
  }

  /** Starts on the pending view, unless the gateway is still answering the one before it. */
  #advanceView(): void {
    const views = this.#views;
    if (!views.pending || this.#sentView) return;
    if (this.#gatewayKeepsViews) return this.#attempt?.end(RESTART);
    this.#inBackground(async () => {
      const { pending } = views;
      if (!pending || this.#gatewayKeepsViews || this.#rows.isPage) return;
      await this.#rows.setView(pending.view);
      views.accept(pending);
    });
  }

  #inBackground(step: () => void | Promise<void>): void {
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
