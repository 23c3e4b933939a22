// The options that the client and each of its calls obey.
import { isRecord } from '../base/checks.ts';
import { UsageError } from '../base/errors.ts';
import { checkOptionNames } from '../base/option-names.ts';
import type { ClientOptions, Limits } from './options.ts';
import { resolveBackoff, type Backoff } from './retry.ts';

const VALUES = 'values values.bigint values.decimal values.timestamp values.names';
const CALL = 'signal timeoutMs';
const STATEMENT = `${CALL} properties variables`;
const QUERY = `${STATEMENT} ${VALUES} schema idleTimeoutMs`;
const PUSH_QUERY = `${QUERY} share reconnect reconnect.maxRetries reconnect.initialDelayMs reconnect.maxDelayMs`;
const INSERT = `${CALL} properties route`;

/** By the name of the call. A call that is not listed takes only `signal` and `timeoutMs`. */
const CALL_OPTIONS: Partial<Record<string, string>> = {
  executeQuery: `${QUERY} maxRows view`,
  streamQuery: `${PUSH_QUERY} resume onStateChange`,
  liveTable: `${PUSH_QUERY} key version settleMs retainMs maxRows load view`,
  insertInto: INSERT,
  streamInserts: INSERT,
  deleteFrom: INSERT,
  executeStatement: STATEMENT,
  executeScript: STATEMENT,
  explain: STATEMENT,
  request: STATEMENT,
  printTopic: 'signal fromBeginning interval limit',
  createConnector: `${CALL} type config ifNotExists`,
  dropConnector: `${CALL} ifExists`,
  assertTopic: `${CALL} exists partitions replicas`,
  assertSchema: `${CALL} exists subject id`,
  terminateCluster: `${CALL} deleteTopics`,
};

/** The client's options that no call can override. */
const CLIENT_ONLY =
  'url headers fetch transport tracer traceSql auth auth.username auth.password auth.token tls tls.ca tls.cert ' +
  'limits limits.lineBytes limits.depth limits.rowBytes retry retry.maxRetries retry.initialDelayMs retry.maxDelayMs';

export function checkClientOptions(options: ClientOptions): void {
  checkOptionNames(options, `${CLIENT_ONLY} ${VALUES} properties variables timeoutMs maxRows`.split(' '));
}

/** The values in effect for the options that only a client can have. */
export function clientOnlyValues(
  options: ClientOptions,
  limits: Required<Limits>,
  retry: Backoff,
): ReadonlyMap<string, unknown> {
  const resolved: Record<string, unknown> = {
    transport: options.transport ?? 'auto',
    traceSql: options.traceSql ?? false,
    limits,
    retry,
  };
  const names = CLIENT_ONLY.split(' ').filter((name) => !name.includes('.'));
  return new Map(names.map((name) => [name, resolved[name] ?? options[name as keyof ClientOptions]]));
}

/**
 * Refuses a call's misspelt options, and options that only a client can have. Programs pass one object to
 * several calls and to `createClient`, so another call's options are ignored, as are the client's own values.
 */
export function checkCallOptions(call: string, options: unknown, client: ReadonlyMap<string, unknown>): void {
  if (!isRecord(options) || Object.keys(options).length === 0) return;
  const known = (CALL_OPTIONS[call] ?? CALL).split(' ');
  checkOptionNames(options, known);
  for (const [name, current] of client) {
    const given = options[name];
    if (given != null && !agrees(name === 'retry' ? resolveBackoff(name, given) : given, current))
      throw new UsageError(
        `${name} is an option of the client, not of ${call}. Create a client that has it.`,
      );
  }
  if (
    options.maxRetries !== undefined &&
    !known.includes('reconnect') &&
    (options.reconnect ?? options.retry) === undefined
  )
    throw new UsageError(`There is no option maxRetries. Set retry: {"maxRetries": …} on the client.`);
}

/** True if `given` asks for nothing that `current` lacks. A function that is written inline is compared by its text. */
function agrees(given: unknown, current: unknown): boolean {
  if (given === current || given === undefined) return true;
  // A URL object adds a slash to an address that has no path.
  const text = (value: unknown) => String(value).replace(/\/(?=,|$)/g, '');
  if (Object.getPrototypeOf(given ?? 0) !== Object.prototype)
    return text(given) === text(current) && text(given) !== '[object Object]';
  const fields = Object(current) as Record<string, unknown>;
  return Object.entries(given as object).every(([name, value]) => agrees(value, fields[name]));
}
