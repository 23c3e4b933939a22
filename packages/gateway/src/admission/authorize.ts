// Identifies the caller, from the result of `authorize` and from the address behind any proxies.
import { UsageError } from '@ksqlkit/core';
import { isRecord, show } from '@ksqlkit/core/internal';
import type { Caller } from '../base/caller.ts';
import { GatewayError } from '../base/gateway-error.ts';

export const ANONYMOUS: Caller = {};

/** Such as `params`, `parameter` or `paramaters`. */
const LIKE_PARAMETERS = /^par[ae]?m([ae]?t[ae]?rs?|s)?$/i;
/** An IPv4 or IPv6 address, with or without the port that some proxies add. */
const FORWARDED_ADDRESS =
  /^(?:(\d{1,3}(?:\.\d{1,3}){3})(?::\d+)?|\[([\da-f:.]{2,45})\](?::\d+)?|([\da-f:.]{2,45}))$/i;

/**
 * Reads what `authorize` gave. A user's whole record will do if it has an `id`. Throws a GatewayError for
 * what is no caller, and a UsageError for what was meant as one but has a mistake in it.
 */
export function toCaller(admission: unknown): Caller {
  if (admission === true) return ANONYMOUS;
  if (!isRecord(admission) || admission.error || !namesCaller(admission))
    throw new GatewayError(401, "The gateway's authorize did not admit this caller");
  const { id, parameters, expiresAt } = admission;
  // If a failed look-up or a typo counted as "no parameters", the caller could choose them itself.
  if ('parameters' in admission && !isRecord(parameters))
    throw new UsageError('The parameters that authorize gives must be a plain object.');
  const typo = parameters ? undefined : Object.keys(admission).find((key) => LIKE_PARAMETERS.test(key));
  if (typo) throw new UsageError(`authorize gave ${typo}, which should be parameters.`);
  return {
    id: id == null ? undefined : idText(id),
    parameters: parameters as Caller['parameters'],
    expiresAt: expiresAt == null ? undefined : expiryMs(expiresAt),
  };
}

/** Not so `{ok: false}`, or the `{id: undefined}` of a look-up that found no one. */
function namesCaller(admission: Record<string, unknown>): boolean {
  const { id } = admission;
  if (id || id === 0 || id === 0n || 'parameters' in admission) return true;
  const isPlain = [Object.prototype, null].includes(Object.getPrototypeOf(admission) as object | null);
  return isPlain && Object.keys(admission).every((key) => key === 'expiresAt');
}

/** An id from a database may be a number, or an object with its own `toString`. */
function idText(id: unknown): string {
  const text = String(id);
  if (typeof id === 'string' || !text.startsWith('[object ')) return text;
  throw new UsageError(`The id that authorize gives must be a string or a number, not ${show(id)}.`);
}

function expiryMs(given: unknown): number {
  const ms = given === Infinity ? given : new Date(given as Date | number | string).getTime();
  if (Number.isNaN(ms)) throw new UsageError('The expiresAt that authorize gives must be a valid Date.');
  if (ms > Date.now()) return ms;
  const reason = `authorize gave an expiresAt of ${new Date(ms).toISOString()}, which has passed.`;
  throw new GatewayError(401, "This caller's credentials have expired", { reason });
}

/**
 * Each proxy appends its client's address to `X-Forwarded-For`, so only the last `hops` entries can be trusted.
 * `peer` can be anything, because some frameworks pass their own context as that argument.
 */
export function addressOf(headers: Headers, peer: unknown, hops: number): string | undefined {
  const forwarded = hops > 0 ? headers.get('x-forwarded-for')?.split(',').slice(-hops)[0] : undefined;
  const [, v4, bracketed, v6] = FORWARDED_ADDRESS.exec(forwarded?.trim() ?? '') ?? [];
  const peerAddress = (peer as { address?: unknown } | null | undefined)?.address;
  return v4 ?? bracketed ?? v6 ?? (typeof peerAddress === 'string' ? peerAddress : undefined);
}

/** The key that the per-caller limits count by. */
export function callerKeyOf({ id }: Caller, address: string | undefined): string | undefined {
  if (id !== undefined) return `id ${id}`;
  return address === undefined ? undefined : `address ${address}`;
}
