// The one table that classifies error replies. Retries, reconnects, failover and the gateway all use it.
import type { ErrorCode } from '../base/errors.ts';

export interface Classification {
  readonly code: ErrorCode;
  /**
   * Set if the same request may succeed later.
   * - `'yes'`: retry a few times.
   * - `'until ready'`: a node or table is not ready yet, so retry until the call's time-out.
   * - `'ambiguous'`: it may also be the caller's mistake. Retry only if this URL has answered as ksqlDB before.
   */
  readonly transient?: 'yes' | 'until ready' | 'ambiguous';
  /** The refused statement certainly did not run. This is never inferred from text, which can quote the caller. */
  readonly nothingRan?: true;
  /** This reply can also come in the middle of a request, after its earlier statements have run. */
  readonly midRequest?: true;
  /** The problem is with this node, so another node may succeed. */
  readonly nodeUnavailable?: true;
  /** Identifies the replies that some caller handles specially. */
  readonly kind?: 'unknown name' | 'not queryable' | 'no such route' | 'closed anyway';
  /** Appended to the server's message. */
  readonly hint?: string;
}

interface ErrorReply {
  /** 200 for an error in the middle of a stream. */
  readonly status: number;
  /** ksqlDB's `error_code`. A proxy's reply has none. */
  readonly errorCode?: number | undefined;
  readonly message: string;
}

/** A reply matches a rule when it matches every condition that the rule has. */
export interface ErrorRule extends Partial<Classification> {
  readonly status?: readonly number[];
  /** `null` matches a reply that has no error code. */
  readonly errorCode?: readonly number[] | null;
  readonly text?: RegExp;
}

/** The first matching rule applies. */
// prettier-ignore
export const ERROR_RULES: readonly ErrorRule[] = [
  // ksqlDB passes on Kafka Connect's status, and answers 403 when Kafka denies a statement its topic.
  { status: [401], text: /^Failed to [\w ]*connector/, code: 'unauthorized', nothingRan: true, midRequest: true, hint: 'Kafka Connect refused the credentials that ksqlDB sent it.' },
  { status: [401], code: 'unauthorized', nothingRan: true, hint: 'Check the auth option.' },
  { status: [403], code: 'forbidden', nothingRan: true, midRequest: true },
  { status: [429], code: 'rate_limited', transient: 'yes' },

  // The node is behind on commands (50301) or is stopping (50303). ksqlDB also sends these between two
  // statements, while it waits for the request's own DDL.
  { errorCode: [50301, 50303], code: 'unavailable', transient: 'until ready', nothingRan: true, midRequest: true, nodeUnavailable: true },
  // The node is starting, or has stopped.
  { errorCode: [50302, 50304], code: 'unavailable', transient: 'until ready', nothingRan: true, nodeUnavailable: true },
  { text: /State is (PENDING_SHUTDOWN|NOT_RUNNING)/, code: 'unavailable', transient: 'until ready', nodeUnavailable: true },
  // The table is not materialized, or its query is starting, or the node is stopping.
  { text: /table isn't queryable/, transient: 'ambiguous', nodeUnavailable: true, kind: 'not queryable' },
  // A table is starting or moving, or a peer has died. The status differs between versions.
  { text: /failed to find valid host|Cannot determine which host|is not available yet|Error forwarding query to node|Exhausted standby hosts/, code: 'unavailable', transient: 'until ready' },
  // The server is at one of its two limits on push queries, or at its hourly bandwidth limit.
  { text: /number of (active, )?push queries/, code: 'rate_limited', transient: 'until ready' },
  { text: /^Host is at (bandwidth rate|concurrency) limit/, code: 'rate_limited', transient: 'yes' },

  { status: [400], text: /does not exist|unknown stream\/table|cannot be resolved/, kind: 'unknown name' },
  { errorCode: [40004], kind: 'no such route' },
  { status: [406], kind: 'no such route' },
  { status: [400], text: /when using HTTP1.1 or HTTP2/, hint: 'A proxy speaks HTTP/1.0 to ksqlDB: in nginx, set proxy_http_version 1.1. ksqlDB leaves a push query running all the same, so terminate it.' },
  // /close-query on 0.29.0 and 7.6 ends the query, and then answers with this error.
  { status: [500], text: /^On wrong context or worker/, kind: 'closed anyway' },
  // The caller's mistake, although the status is 500.
  { status: [500], text: /^Not recognizable as ksql/ },

  { status: [502, 503, 504], code: 'unavailable', transient: 'yes', nodeUnavailable: true },
  // Replies with no error code come from a proxy. Some proxies answer 500 or 404 while their upstream is
  // down.
  { status: [500], errorCode: null, transient: 'yes' },
  { status: [404], errorCode: null, transient: 'ambiguous', kind: 'no such route' },
  { status: [405, 411, 501, 505], errorCode: null, kind: 'no such route' },
  { status: [413], errorCode: null, hint: 'A proxy limits the size of a request: in nginx, raise client_max_body_size.' },
  { errorCode: null, transient: 'ambiguous' },
  // Kafka may be unreachable, or the query may be one that always fails.
  { status: [500], transient: 'ambiguous' },
];

export function ruleFor({ status, errorCode, message }: ErrorReply): ErrorRule | undefined {
  // For an error in the middle of a stream, the first three digits of its error_code give the real status.
  if (status === 200 && errorCode) status = Math.floor(errorCode / 100);
  return ERROR_RULES.find(
    (rule) =>
      rule.status?.includes(status) !== false &&
      (rule.errorCode === null ? !errorCode : rule.errorCode?.includes(errorCode ?? 0) !== false) &&
      rule.text?.test(message) !== false,
  );
}
