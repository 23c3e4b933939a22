// Counts open WebSockets. A WebSocket is unauthenticated until one of its requests passes `authorize`, and only
// then counts against a caller.
import { Scope, startTimer } from '@ksqlkit/core/internal';
import { GatewayError, shuttingDown } from '../base/gateway-error.ts';
import type { Limits } from '../base/limits.ts';
import { PendingAuth, tooManyPending } from './pending-auth.ts';

/**
 * The time for a socket's first request to be admitted. A client opens a socket only when it has a request to
 * send.
 */
const ADMISSION_MS = 10_000;
/** A legitimate client can have this many requests refused in a row when its token has expired. */
const MIN_UNADMITTED = 256;

export class SocketSlots {
  readonly limits: Limits;
  readonly pendingAuth: PendingAuth;
  /** True if the gateway has an `authorize`. */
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
  /** The socket's lifetime. It ends with a GatewayError if the gateway closes the socket because of a limit. */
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

  /** Counts an incoming request. The socket is closed after too many in a row that are not admitted. */
  countRequest(): void {
    if (++this.#unadmitted > Math.max(this.#limits.sizes.requestsPerCaller, MIN_UNADMITTED))
      this.scope.end(new GatewayError(429, 'Too many requests on the socket were not admitted.'));
  }

  /**
   * Call this when a request is admitted. The first call counts the socket against that caller, and throws a
   * GatewayError at a limit.
   */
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
