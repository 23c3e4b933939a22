import type { following } from '@ksqlkit/core/internal';

export interface QueryPlan {
  /** Undefined if the server does not describe the sources. */
  readonly kind?: 'table' | 'stream';
  readonly keyPlan?: following.KeyPlan;
  /** Further columns that hold a key column's value, under other names. */
  readonly copies: readonly string[];
  /** Where it must read from, for its answer to be the same whenever it began. */
  readonly sharedFrom?: 'earliest' | 'latest';
  /** Where it reads from, if neither the request nor the server's settings say. */
  readonly defaultFrom?: 'earliest' | 'latest';
}

/** For a pull query, or a format with no deletes. */
export const KEYLESS: QueryPlan = { kind: 'stream', copies: [] };
