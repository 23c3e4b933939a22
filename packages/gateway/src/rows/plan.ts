import type { following } from '@ksqlkit/core/internal';

/** What the gateway has found out about a push query before it runs it. */
export interface QueryPlan {
  /** Whether the result is a table or a stream. Undefined if ksqlDB would not describe the sources. */
  readonly kind?: 'table' | 'stream';
  /** The result's key, if it has one, and the rewritten SQL if columns had to be added to identify deletes. */
  readonly keyPlan?: following.KeyPlan;
  /** Other selected columns that repeat a key column under a different name. */
  readonly copies: readonly string[];
  /**
   * The `auto.offset.reset` with which the query can be shared, because its result then does not depend on when
   * it started. Undefined if it can never be shared.
   */
  readonly sharedFrom?: 'earliest' | 'latest';
  /** The `auto.offset.reset` that ksqlDB uses if neither the request nor the server's settings give one. */
  readonly defaultFrom?: 'earliest' | 'latest';
}

/** The plan for a pull query, or for a result in a format that has no deletes. */
export const KEYLESS: QueryPlan = { kind: 'stream', copies: [] };
