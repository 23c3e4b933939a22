// What the server's replies mean. Retries, reconnects, failover and the gateway all ask this table, and nothing else.
import type { ErrorCode } from '../base/errors.ts';

export interface Classification {
  readonly code: ErrorCode;
  /**
   * Whether the same request may succeed later.
   * - `'yes'`: it is worth a few retries.
   * - `'until ready'`: something is not ready yet, so it is worth waiting for as long as the caller allows.
   * - `'ambiguous'`: a mistake and a passing fault look the same. It is retried if the address is known to be right.
   */
  readonly transient?: 'yes' | 'until ready' | 'ambiguous';
  /** It is certain that nothing ran, so a write may be sent again. Never judged by text, which can quote the caller. */
  readonly nothingRan?: true;
  /** The fault is this node's, so another may do better. */
  readonly nodeUnavailable?: true;
  /** For the replies that one caller must tell from the rest. */
  readonly kind?: 'unknown name' | 'not queryable' | 'no such route' | 'closed anyway';
  /** Added to the server's message. */
  readonly hint?: string;
}

interface ErrorReply {
  /** 200 for an error in the middle of a stream. */
  readonly status: number;
  /** ksqlDB's `error_code`. A proxy's reply has none. */
  readonly errorCode?: number | undefined;
  readonly message: string;
}

/** A reply fits a rule when it fits all that the rule gives. */
export interface ErrorRule extends Partial<Classification> {
  readonly status?: readonly number[];
  /** `null` fits a reply that has none. */
  readonly errorCode?: readonly number[] | null;
  readonly text?: RegExp;
}

/** The first rule that fits wins. */
// prettier-ignore
export const ERROR_RULES: readonly ErrorRule[] = [
  { status: [401], code: 'unauthorized', nothingRan: true, hint: 'Check the auth option.' },
  { status: [403], code: 'forbidden', nothingRan: true },
  { status: [429], code: 'rate_limited', transient: 'yes' },

  // The node is behind on commands, or is starting or stopping.
  { errorCode: [50301, 50302, 50303, 50304], code: 'unavailable', transient: 'until ready', nothingRan: true, nodeUnavailable: true },
  { text: /State is (PENDING_SHUTDOWN|NOT_RUNNING)/, code: 'unavailable', transient: 'until ready', nodeUnavailable: true },
  // Said of a table that is not materialized, but also while its query is starting or the node is stopping.
  { text: /table isn't queryable/, transient: 'ambiguous', nodeUnavailable: true, kind: 'not queryable' },
  // A table is starting or moving, or a peer has died. The status differs between versions.
  { text: /failed to find valid host|Cannot determine which host|is not available yet|Error forwarding query to node|Exhausted standby hosts/, code: 'unavailable', transient: 'until ready' },
  // The server is full. It has two limits on push queries, and one on each hour's bytes.
  { text: /number of (active, )?push queries/, code: 'rate_limited', transient: 'until ready' },
  { text: /^Host is at (bandwidth rate|concurrency) limit/, code: 'rate_limited', transient: 'yes' },

  { status: [400], text: /does not exist|unknown stream\/table|cannot be resolved/, kind: 'unknown name' },
  { errorCode: [40004], kind: 'no such route' },
  { status: [406], kind: 'no such route' },
  { status: [400], text: /when using HTTP1.1 or HTTP2/, hint: 'A proxy speaks HTTP/1.0 to ksqlDB: in nginx, set proxy_http_version 1.1. ksqlDB leaves a push query running all the same, so terminate it.' },
  // 0.29.0 ends the query, and then fails.
  { status: [500], text: /^On wrong context or worker/, kind: 'closed anyway' },
  // The caller's mistake, with the status of the server's own.
  { status: [500], text: /^Not recognizable as ksql/ },

  { status: [502, 503, 504], code: 'unavailable', transient: 'yes', nodeUnavailable: true },
  // From a proxy. Some say 500 or 404 while they have no server behind them.
  { status: [500], errorCode: null, transient: 'yes' },
  { status: [404], errorCode: null, transient: 'ambiguous', kind: 'no such route' },
  { status: [405, 411, 501, 505], errorCode: null, kind: 'no such route' },
  { status: [413], errorCode: null, hint: 'A proxy limits the size of a request: in nginx, raise client_max_body_size.' },
  { errorCode: null, transient: 'ambiguous' },
  // Kafka may be out of reach, or the query may be one that always fails.
  { status: [500], transient: 'ambiguous' },
];

export function ruleFor({ status, errorCode, message }: ErrorReply): ErrorRule | undefined {
  // An error_code starts with the status that the error would have had before the stream began.
  if (status === 200 && errorCode) status = Math.floor(errorCode / 100);
  return ERROR_RULES.find(
    (rule) =>
      rule.status?.includes(status) !== false &&
      (rule.errorCode === null ? !errorCode : rule.errorCode?.includes(errorCode ?? 0) !== false) &&
      rule.text?.test(message) !== false,
  );
}
