// The places of open WebSockets. A socket shows no credentials, so it waits in a lobby until one of its requests does.
import { Scope, startTimer } from '@ksqlkit/core/internal';
import type { Limits } from './limits.ts';
import { Lobby, lobbyIsFull } from './lobby.ts';
import { Refusal, shuttingDown } from './refusal.ts';

/** A client opens a socket because it has a request, so it is admitted long before this. */
const ADMISSION_MS = 10_000;
/** An honest client may have this many requests refused in a row, when its token has run out. */
const MIN_UNADMITTED = 256;

export class Seats {
  readonly limits: Limits;
  readonly lobby: Lobby;
  /** Whether callers must show who they are. */
  readonly guarded: boolean;
  readonly #open = new Set<Scope>();
  #closed = false;

  constructor(limits: Limits, guarded: boolean) {
    this.limits = limits;
    this.lobby = new Lobby(limits.strangers);
    this.guarded = guarded;
  }

  get size(): number {
    return this.#open.size;
  }

  open(address: string | undefined, headBytes: number): Seat {
    const seat = new Seat(this, address, headBytes);
    const { scope } = seat;
    this.#open.add(scope);
    scope.onEnd(() => this.#open.delete(scope));
    if (this.#closed) scope.end(shuttingDown());
    return seat;
  }

  close(): void {
    this.#closed = true;
    for (const scope of this.#open) scope.end();
  }
}

export class Seat {
  /** The socket's lifetime. It ends with a Refusal if the socket is put out. */
  readonly scope = new Scope();
  readonly #limits: Limits;
  #leaveLobby: (() => void) | undefined;
  #unadmitted = 0;

  constructor({ limits, lobby, guarded }: Seats, address: string | undefined, headBytes: number) {
    this.#limits = limits;
    const leave = lobby.enter(this.scope, address, headBytes);
    const cancel = startTimer(ADMISSION_MS, () => {
      if (guarded) this.scope.end(new Refusal(401, 'No request on the socket was admitted.'));
      else if (lobby.size > limits.sizes.requests) this.scope.end(lobbyIsFull());
    });
    this.#leaveLobby = () => {
      this.#leaveLobby = undefined;
      cancel();
      leave();
    };
    this.scope.onEnd(() => this.#leaveLobby?.());
  }

  /** Counts a request that has come. A socket is put out if it keeps asking and is never admitted. */
  ask(): void {
    if (++this.#unadmitted > Math.max(this.#limits.sizes.requestsPerCaller, MIN_UNADMITTED))
      this.scope.end(new Refusal(429, 'Too many requests on the socket were not admitted.'));
  }

  /** A request of this caller has been admitted. The first gives the socket its place, or throws a Refusal. */
  admit(caller: string | undefined): void {
    if (this.#leaveLobby) {
      const claim = this.#limits.claim(this.scope, caller);
      try {
        claim.take('socketsPerCaller', 'sockets');
      } catch (error) {
        this.scope.end(error);
        throw error;
      }
      this.#leaveLobby();
    }
    this.#unadmitted = 0;
  }
}
