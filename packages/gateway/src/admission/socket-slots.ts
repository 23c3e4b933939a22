// The places of open WebSockets. A socket shows no credentials, so it waits in a lobby until one of its requests does.
import { Scope, startTimer } from '@ksqlkit/core/internal';
import { GatewayError, shuttingDown } from '../base/gateway-error.ts';
import type { Limits } from '../base/limits.ts';
import { PendingAuth, tooManyPending } from './pending-auth.ts';

/** A client opens a socket because it has a request, so it is admitted long before this. */
const ADMISSION_MS = 10_000;
/** An honest client may have this many requests refused in a row, when its token has run out. */
const MIN_UNADMITTED = 256;

export class SocketSlots {
  readonly limits: Limits;
  readonly pendingAuth: PendingAuth;
  /** Whether callers must show who they are. */
  readonly requiresAuth: boolean;
  readonly #open = new Set<Scope>();
  #closed = false;

  constructor(limits: Limits, requiresAuth: boolean) {
    this.limits = limits;
    this.pendingAuth = new PendingAuth(limits.maxPending);
    this.requiresAuth = requiresAuth;
  }

  get size(): number {
    return this.#open.size;
  }

  open(address: string | undefined, headBytes: number): SocketSlot {
    const slot = new SocketSlot(this, address, headBytes);
    const { scope } = slot;
    this.#open.add(scope);
    scope.onEnd(() => this.#open.delete(scope));
    if (this.#closed) scope.end(shuttingDown());
    return slot;
  }

  close(): void {
    this.#closed = true;
    for (const scope of this.#open) scope.end();
  }
}

export class SocketSlot {
  /** The socket's lifetime. It ends with a GatewayError if the socket is put out. */
  readonly scope = new Scope();
  readonly #limits: Limits;
  #leavePending: (() => void) | undefined;
  #unadmitted = 0;

  constructor(
    { limits, pendingAuth, requiresAuth }: SocketSlots,
    address: string | undefined,
    headBytes: number,
  ) {
    this.#limits = limits;
    const remove = pendingAuth.add(this.scope, address, headBytes);
    const cancel = startTimer(ADMISSION_MS, () => {
      if (requiresAuth) this.scope.end(new GatewayError(401, 'No request on the socket was admitted.'));
      else if (pendingAuth.size > limits.sizes.requests) this.scope.end(tooManyPending());
    });
    this.#leavePending = () => {
      this.#leavePending = undefined;
      cancel();
      remove();
    };
    this.scope.onEnd(() => this.#leavePending?.());
  }

  /** Counts a request that has come. A socket is put out if it keeps asking and is never admitted. */
  countRequest(): void {
    if (++this.#unadmitted > Math.max(this.#limits.sizes.requestsPerCaller, MIN_UNADMITTED))
      this.scope.end(new GatewayError(429, 'Too many requests on the socket were not admitted.'));
  }

  /** A request of this caller has been admitted. The first gives the socket its place, or throws a GatewayError. */
  admit(callerKey: string | undefined): void {
    if (this.#leavePending) {
      const reservation = this.#limits.reserve(this.scope, callerKey);
      try {
        reservation.take('socketsPerCaller', 'sockets');
      } catch (error) {
        this.scope.end(error);
        throw error;
      }
      this.#leavePending();
    }
    this.#unadmitted = 0;
  }
}
