/** A view that has been asked for, and the `setView` calls that wait for it. */
export interface ViewRequest {
  /** In the form that it is sent in. Undefined for no view. */
  readonly view: unknown;
  readonly waiters: readonly { resolve: () => void; reject: (error: unknown) => void }[];
}

/** Keeps track of a live table's view. A new change replaces one that is still pending. */
export class ViewChanges {
  /** The view that was shown last, or that the table started with. */
  accepted: unknown;
  pending: ViewRequest | undefined;
  /** The calls that asked for the accepted view. They are still waiting if a later call has replaced it. */
  #acceptedWaiters: ViewRequest['waiters'] = [];

  constructor(view: unknown) {
    this.accepted = view;
  }

  /** Settles when this view, or one that has replaced it, is accepted or refused. */
  request(view: unknown): Promise<void> {
    return new Promise((resolve, reject) => {
      this.pending = { view, waiters: [...(this.pending?.waiters ?? []), { resolve, reject }] };
    });
  }

  accept(request: ViewRequest): void {
    this.accepted = request.view;
    this.#acceptedWaiters = request.waiters;
    for (const { resolve } of this.#take(request)) resolve();
  }

  refuse(request: ViewRequest, error: unknown): void {
    for (const waiter of this.#take(request)) {
      if (this.#acceptedWaiters.includes(waiter)) waiter.resolve();
      else waiter.reject(error);
    }
  }

  /** Returns no waiters for a request that has been replaced, because the later request has taken them over. */
  #take(request: ViewRequest): ViewRequest['waiters'] {
    if (this.pending !== request) return [];
    this.pending = undefined;
    return request.waiters;
  }
}
