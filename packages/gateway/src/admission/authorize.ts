// Identifies the caller, from the result of `authorize` and from the address behind any proxies.
import { UsageError } from '@ksqlkit/core';
import { isRecord, show } from '@ksqlkit/core/internal';
import type { Caller } from '../base/caller.ts';
import { GatewayError } from '../base/gateway-error.ts';

export const ANONYMOUS: Caller = {};

const NOT_ADMITTED = "The gateway's authorize did not admit this caller";
/** Such as `params`, `parameter` or `paramaters`. */
const LIKE_PARAMETERS = /^par[ae]?m([ae]?t[ae]?rs?|s)?$/i;
/** Fields that say who a user is, in the claims of a token or in a user's record. */
const IDENTITY = /^(sub|uid|_id|user_?(id|name)?|login|email|name|account|tenant|roles?|scopes?)$/i;
/** Fields that mean yes when they are true. */
const APPROVAL = /^(is_?)?(ok|success|valid|active|allow(ed)?|authori[sz]ed|authenticated)$/i;
/** Fields that a denial has. An `id` is among them because this is checked only where it is empty. */
const DENIAL =
  /^(id|errors?|err|message|reason|code|status(_?code)?|denied|forbidden|banned|blocked|expired)$/i;
/** Fields that are often false for a user who is let in. */
const NO_VERDICT = /(verified|admin)$/i;
/** In milliseconds this is in 1973, and in seconds it is in the year 5138. */
const MAX_EPOCH_SECONDS = 1e11;
/** An IPv4 or IPv6 address, with or without the port that some proxies add. */
const FORWARDED_ADDRESS =
  /^(?:(\d{1,3}(?:\.\d{1,3}){3})(?::\d+)?|\[([\da-f:.]{2,45})\](?::\d+)?|([\da-f:.]{2,45}))$/i;

/**
 * Checks the result of `authorize`. Throws a GatewayError if it is not a caller, and a UsageError if it was meant
 * as one but contains a mistake.
 */
export function toCaller(admission: unknown): Caller {
  if (admission === true) return ANONYMOUS;
  if (!isRecord(admission) || admission.error) throw new GatewayError(401, NOT_ADMITTED);
  if (!isCaller(admission)) {
    const reason = `${NOT_ADMITTED}. If the object that it gave is a caller, give that an id.`;
    throw new GatewayError(401, NOT_ADMITTED, { reason });
  }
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

function isCaller(admission: Record<string, unknown>): boolean {
  const { id } = admission;
  if (id || id === 0 || id === 0n || 'parameters' in admission) return true;
  const fields = Object.entries(admission).filter(([name]) => name !== 'expiresAt');
  const isPlain = [Object.prototype, null].includes(Object.getPrototypeOf(admission) as object | null);
  if (fields.length === 0) return isPlain;
  // With no id, the object may be a user, such as `{sub: 'ann'}`, or a denial, such as `{ok: false}`.
  // It is admitted only if something shows that it is a user, and nothing suggests a denial.
  return fields.some(showsUser) && !fields.some(suggestsDenial);
}

function showsUser([name, value]: [string, unknown]): boolean {
  if (APPROVAL.test(name)) return value === true;
  return IDENTITY.test(name) && Boolean(value) && !(Array.isArray(value) && value.length === 0);
}

function suggestsDenial([name, value]: [string, unknown]): boolean {
  if (APPROVAL.test(name)) return value !== true;
  return DENIAL.test(name) || (value === false && !NO_VERDICT.test(name));
}

/** An id from a database may be a number, or an object with its own `toString`. */
function idText(id: unknown): string {
  const text = String(id);
  if (typeof id === 'string' || !text.startsWith('[object ')) return text;
  throw new UsageError(`The id that authorize gives must be a string or a number, not ${show(id)}.`);
}

/** A session's record often has its `expiresAt` in epoch seconds, so a small number is read that way. */
function expiryMs(given: unknown): number {
  const time = typeof given === 'number' && given < MAX_EPOCH_SECONDS ? given * 1000 : given;
  const ms = time === Infinity ? time : new Date(time as Date | number | string).getTime();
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
