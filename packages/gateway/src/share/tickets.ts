// Who keeps each shared query running: its viewers, and for a while those that were lost and may come back.
import { Scope, startTimer } from '@ksqlkit/core/internal';
import type { Call } from '../call.ts';
import type { Limits } from '../limits.ts';
import type { Feed } from './feed.ts';
import { randomId } from './log.ts';

/** How long a viewer that is lost is waited for. */
const LINGER_MS = 30_000;
const TICKET_ID = /^shared_[\da-f]{32}$/;

export interface Ticket {
  /** What its viewer knows as the `queryId`. */
  readonly id: string;
  readonly feed: Feed;
  owner: string | undefined;
  /** The call that holds it, unless the viewer is lost. */
  scope: Scope | undefined;
  /** Whether a viewer has been told of it, and so could come back. */
  issued: boolean;
  cancel?: () => void;
}

interface Holders {
  readonly tickets: Set<Ticket>;
  present: number;
  /** While no one is present, the query counts against the last caller, who could otherwise leave any number behind. */
  idle?: Scope;
}

export const isTicketId = (id: string): boolean => TICKET_ID.test(id);

export class Tickets {
  readonly #limits: Limits;
  readonly #byId = new Map<string, Ticket>();
  readonly #byFeed = new Map<Feed, Holders>();

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  /** Frees what a viewer that comes back may still hold of its caller's limits. Its old connection may look alive. */
  expect({ key }: Call, id: string | undefined, feed: Feed | undefined): void {
    const ticket = this.#byId.get(id ?? '');
    if (ticket && ticket.owner === key) ticket.scope?.end();
    if (feed) this.#byFeed.get(feed)?.idle?.end();
  }

  /** A viewer that comes back keeps its id, so that attempts which it never hears of leave nothing behind. */
  take({ key, scope }: Call, feed: Feed, asked = ''): Ticket {
    const holders = this.#holdersOf(feed);
    const old = this.#byId.get(asked);
    if (old && !old.scope && old.feed !== feed) this.#release(old);
    const id = isTicketId(asked) && !old?.scope ? asked : `shared_${randomId()}`;
    const ticket = this.#byId.get(id) ?? { id, feed, owner: key, scope, issued: false };
    ticket.cancel?.();
    Object.assign(ticket, { owner: key, scope, cancel: undefined });
    this.#byId.set(id, ticket);
    holders.tickets.add(ticket);
    holders.present++;
    holders.idle?.end();
    scope.onEnd(() => this.#left(ticket, holders));
    return ticket;
  }

  /** A viewer's goodbye. Gives false if the ticket is another caller's. */
  close({ key }: Call, id: string, anyones: boolean): boolean {
    const ticket = this.#byId.get(id);
    if (ticket?.scope && ticket.owner !== key && !anyones) return false;
    ticket?.scope?.end();
    if (ticket) this.#release(ticket);
    return true;
  }

  #holdersOf(feed: Feed): Holders {
    const known = this.#byFeed.get(feed);
    if (known) return known;
    const holders: Holders = { tickets: new Set(), present: 0 };
    this.#byFeed.set(feed, holders);
    feed.scope.onEnd(() => {
      for (const ticket of holders.tickets) {
        ticket.cancel?.();
        this.#byId.delete(ticket.id);
      }
      this.#byFeed.delete(feed);
    });
    return holders;
  }

  #left(ticket: Ticket, holders: Holders): void {
    const { feed } = ticket;
    ticket.scope = undefined;
    holders.present--;
    if (ticket.issued && !feed.scope.ended)
      ticket.cancel = startTimer(LINGER_MS, () => this.#release(ticket));
    else this.#release(ticket);
    if (holders.present > 0 || feed.scope.ended) return;
    try {
      this.#limits.claim((holders.idle = new Scope(feed.scope)), ticket.owner).take('queriesPerCaller');
    } catch {
      feed.scope.end();
    }
  }

  #release(ticket: Ticket): void {
    const holders = this.#byFeed.get(ticket.feed);
    ticket.cancel?.();
    if (!holders?.tickets.delete(ticket)) return;
    this.#byId.delete(ticket.id);
    if (holders.tickets.size === 0) ticket.feed.scope.end();
  }
}
