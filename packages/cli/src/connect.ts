// The client of the commands that talk to a ksqlDB.
import { UsageError } from '@ksqlkit/core';
import { createClient, type ClientOptions, type KsqlClient } from 'ksqlkit';
import { wholeNumber, type FlagValues } from './command.ts';
import { SERVER_ENVIRONMENT_HELP, serverAccess, urlList } from './environment.ts';

export const urlFlag = {
  url: {
    value: 'URL',
    help: 'The ksqlDB or gateway; several nodes with commas between. Default: KSQLDB_URL',
  },
} as const;

export const statementFlags = {
  ...urlFlag,
  'from-beginning': { help: 'Read streams from their first row (auto.offset.reset=earliest)' },
  property: { value: 'NAME=VALUE', multiple: true, help: 'A ksqlDB property' },
  define: { value: 'NAME=VALUE', multiple: true, help: 'A variable, for ${NAME} in the SQL' },
  'timeout-ms': { value: 'N', help: 'The time for a statement, or for a query to start. Default 30000' },
} as const;

export const ENVIRONMENT_NOTES = `Environment:\n${SERVER_ENVIRONMENT_HELP}`;

/** Flags are laid over `base`, and that over the environment. */
export function connect(
  flags: FlagValues<typeof statementFlags>,
  base: Partial<ClientOptions> = {},
): KsqlClient {
  // An empty --url, as from a variable that is not set, must not fall back on another server.
  const url = flags.url === undefined ? (base.url ?? urlList(process.env.KSQLDB_URL)) : urlList(flags.url);
  if (!url) throw new UsageError('Say where ksqlDB is, with --url or KSQLDB_URL.');
  const { auth, tls } = serverAccess();
  return createClient({
    ...base,
    url,
    auth: base.auth ?? auth,
    tls: base.tls ?? tls,
    timeoutMs: wholeNumber('timeout-ms', flags['timeout-ms']),
    variables: pairs('define', flags.define),
    properties: {
      ...(flags['from-beginning'] && { 'auto.offset.reset': 'earliest' }),
      ...pairs('property', flags.property),
    },
  });
}

function pairs(flag: string, given: string[] = []): Record<string, string> {
  return Object.fromEntries(
    given.map((pair) => {
      const at = pair.indexOf('=');
      if (at < 1) throw new UsageError(`--${flag} takes NAME=VALUE.`);
      return [pair.slice(0, at), pair.slice(at + 1)];
    }),
  );
}
