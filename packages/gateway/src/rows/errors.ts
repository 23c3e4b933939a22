// Converts between the core's errors, which the follower works with, and what callers are told.
import { KsqlError, ServerError, UsageError, ValueError } from '@ksqlkit/core';
import { GatewayError } from '../base/gateway-error.ts';

/** Carries one of the gateway's own errors through the core, which decides by its status whether to try again. */
export function forCore(error: unknown): unknown {
  if (!(error instanceof GatewayError)) return error;
  const { message, status } = error;
  return Object.assign(new ServerError(message, { status, errorCode: status * 100 }), { cause: error });
}

/**
 * Returns a GatewayError for a failure that callers should be told of, and any other failure as it is.
 * `hasMatch` hides the server's own words, because they may quote another tenant's row.
 */
export function forCaller(error: unknown, hasMatch: boolean): unknown {
  if (!(error instanceof KsqlError)) return error;
  const { message, cause } = error;
  if (cause instanceof GatewayError) return cause;
  if (error instanceof UsageError) return new GatewayError(400, message, { cause: error });
  // Only a view's value gets here. The log must not hold it.
  if (error instanceof ValueError)
    return new GatewayError(400, message, { reason: "A view's value does not fit." });
  // The text that could not be read may be another tenant's row.
  if (error.code === 'bad_response' || error.code === 'limit_exceeded')
    return new GatewayError(
      502,
      'The gateway got an answer from ksqlDB that is cut short or cannot be read.',
    );
  if (!(error instanceof ServerError) || error.status !== 200) return error;
  // An error in the middle of a result has the status that it would have had before, in its first three digits.
  const { errorCode = 0 } = error;
  const code = errorCode >= 40_000 && errorCode < 60_000 ? errorCode : 50_000;
  const status = Math.floor(code / 100);
  return hasMatch
    ? new GatewayError(status, "The query failed on ksqlDB. The gateway's log says why.", { cause: error })
    : new GatewayError(status, message, { code, reason: 'The query failed on ksqlDB.' });
}
