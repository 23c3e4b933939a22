import type { Scope } from '@ksqlkit/core/internal';
import type { GatewayCaller } from './api.ts';

/** A request that has been admitted. */
export interface Call {
  readonly request: Request;
  /** Without the base path. */
  readonly path: string;
  readonly caller: GatewayCaller;
  /** Who is calling, if that can be told. */
  readonly key: string | undefined;
  /** Ends with the response, or when the caller goes. */
  readonly scope: Scope;
}
