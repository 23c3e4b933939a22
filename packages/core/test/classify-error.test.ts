// The edges of classifying an error. error-rules.test.ts has the recorded replies.
import { expect, test } from 'vitest';
import { KsqlError } from '../src/base/errors.ts';
import { classifyError, ServerError, serverError } from '../src/replies/server-error.ts';

const failed = (cause) => new KsqlError('Failed.', { code: 'connection_failed', cause });
const wrapped = (cause, depth) => (depth === 0 ? cause : { cause: wrapped(cause, depth - 1) });
const cyclic = {};
cyclic.cause = cyclic;

test.each([
  [{ code: 'ECONNREFUSED' }, true],
  [{ code: 'ConnectionRefused' }, true],
  [{ code: 'EHOSTUNREACH', syscall: 'connect' }, true],
  [{ code: 'ENOTFOUND', syscall: 'getaddrinfo' }, true],
  [wrapped({ code: 'ECONNREFUSED' }, 3), true],
  [{ code: 'ECONNRESET', syscall: 'read' }, undefined],
  [{ code: 'NOT_ECONNREFUSED', syscall: 'connected' }, undefined],
  [new TypeError('Failed to fetch'), undefined],
  [cyclic, undefined],
])('a failed connection proves that nothing ran only if it never opened: %o', (cause, nothingRan) => {
  expect(classifyError(failed(cause))).toEqual({ transient: 'yes', nodeUnavailable: true, nothingRan });
});

test.each([
  [new KsqlError('A login page.', { code: 'bad_response' }), { transient: 'ambiguous' }],
  [new KsqlError('Lost.', { code: 'connection_lost', retriable: true }), { transient: 'yes' }],
  [new KsqlError('Too many rows.', { code: 'too_many_rows' }), {}],
  [Object.assign(new Error("The caller's own."), { code: 'connection_failed', retriable: true }), {}],
  [undefined, {}],
])('an error that is not a reply: %s', (error, expected) => {
  expect(classifyError(error)).toEqual(expected);
});

test.each([
  [401, 40100, 'Unauthorized', undefined],
  [401, 40100, 'Failed to create connector: Unauthorized', true],
  [401, 40100, 'Not by Connect: Failed to create connector', undefined],
  [403, 40301, 'Authorization denied to Read on topic(s): [a]', true],
  [503, 50301, 'Timed out', true],
  [503, 50303, 'The server is shutting down', true],
  [503, 50302, 'KSQL is not yet ready to serve requests.', undefined],
  [503, 50304, 'The server has stopped', undefined],
])('%i, %i, "%s" tells whether earlier statements may have run', (status, errorCode, message, midRequest) => {
  const found = classifyError(new ServerError(message, { status, errorCode }));
  expect([found.nothingRan, found.midRequest]).toEqual([true, midRequest]);
});

test.each([
  [400, 40001, "Bad value 'Host is at concurrency limit'", undefined],
  [500, 50000, "Bad value 'On wrong context or worker'", 'ambiguous'],
  [500, 50000, "Bad value 'Not recognizable as ksql'", 'ambiguous'],
  [500, 50000, 'The topic does not exist', 'ambiguous'],
  [500, 50000, 'Bad value: when using HTTP1.1 or HTTP2', 'ambiguous'],
  [400, 40001, 'On wrong context or worker', undefined],
])('%i, %i, "%s" is not taken for the reply that it resembles', (status, errorCode, message, transient) => {
  const found = classifyError(new ServerError(message, { status, errorCode }));
  expect([found.transient, found.kind, found.hint]).toEqual([transient, undefined, undefined]);
});

test('an error in the middle of a stream is classified by the status in its code', () => {
  expect(serverError({ message: 'No.', error_code: 40300 }, 200).code).toBe('forbidden');
  expect(serverError({ message: 'No.', error_code: 40300 }, 500).code).toBe('server_error');
});

test('only a message in text makes a ServerError, and only a number is its code', () => {
  expect([null, 'text', { message: 1 }].map((json) => serverError(json, 400))).toEqual(
    Array(3).fill(undefined),
  );
  expect(serverError({ message: 'No', error_code: '40001' }, 400)).toMatchObject({
    name: 'ServerError',
    message: 'No',
    status: 400,
    errorCode: undefined,
  });
});

test.each(['Not you. Sorry', 'Not you. Sorry.', 'Not you. Sorry.\n'])(
  'a hint follows %j as a new sentence',
  (message) => {
    expect(new ServerError(message, { status: 401 }).message).toBe('Not you. Sorry. Check the auth option.');
  },
);

test('the limit on all push queries is waited for', () => {
  const error = serverError({ message: 'Maximum number of push queries exceeded', error_code: 40003 }, 400);
  expect(classifyError(error)).toMatchObject({ code: 'rate_limited', transient: 'until ready' });
});
