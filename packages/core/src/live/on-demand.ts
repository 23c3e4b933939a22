// The code that a page with a gateway seldom needs. A bundler puts each part in a file of its own.
import { ConnectionError, messageOf } from '../base/errors.ts';

export const loadFollower = () => load('follows a table without a gateway', import('../follow/index.ts'));

export const loadViews = () => load('sorts and filters a table', import('../view/index.ts'));

function load<T>(job: string, module: Promise<T>): Promise<T> {
  return module.catch((cause: unknown) => {
    throw new ConnectionError(`The part of ksqlkit that ${job} could not be fetched: ${messageOf(cause)}`, {
      code: 'connection_failed',
      cause,
    });
  });
}
