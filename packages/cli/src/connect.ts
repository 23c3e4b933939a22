// Builds the client from a command's flags and the environment.
import { UsageError } from '@ksqlkit/core';
import { createClient, type ClientOptions, type KsqlClient } from 'ksqlkit';
import { wholeNumber, type FlagValues } from './command.ts';
import { SERVER_ENVIRONMENT_HELP, serverAccess, urlList } from './environment.ts';

export const serverFlags = {
  url: {
    value: 'URL',
    help: 'The ksqlDB or gateway; several nodes with commas between. Default: KSQLDB_URL',
  },
  'timeout-ms': { value: 'N', help: 'The time for a statement, or for a query to start. Default 30000' },
} as const;

export const defineFlag = {
  define: { value: 'NAME=VALUE', multiple: true, help: 'A variable, for ${NAME} in the SQL' },
} as const;

export const statementFlags = {
  ...serverFlags,
  'from-beginning': { help: 'Read streams from their first row (auto.offset.reset=earliest)' },
  property: { value: 'NAME=VALUE', multiple: true, help: 'A ksqlDB property' },
  ...defineFlag,
} as const;

export type StatementFlags = FlagValues<typeof statementFlags>;

/** The variables and properties that a statement runs with. */
export interface Settings {
  readonly variables: Readonly<Record<string, string>>;
  readonly properties: Readonly<Record<string, string>>;
}

export const ENVIRONMENT_NOTES = `Environment:\n${SERVER_ENVIRONMENT_HELP}`;

/** Flags override `base`, which overrides the environment. */
export function connect(flags: StatementFlags, base: Partial<ClientOptions> = {}): KsqlClient {
  const url = serverUrl(flags, base.url);
  const { auth, tls } = serverAccess();
  return createClient({
    ...base,
    ...settingsOf(flags),
    url,
    auth: base.auth ?? auth,
    tls: base.tls ?? tls,
    timeoutMs: wholeNumber('timeout-ms', flags['timeout-ms']) ?? base.timeoutMs,
  });
}

export function serverUrl(flags: StatementFlags, base?: ClientOptions['url']): ClientOptions['url'] {
  // An empty --url, as from a shell variable that is not set, must not fall back on another server.
  const url = flags.url === undefined ? (base ?? urlList(process.env.KSQLDB_URL)) : urlList(flags.url);
  if (!url) throw new UsageError('Say where ksqlDB is, with --url or KSQLDB_URL.');
  return url;
}

export function settingsOf(flags: StatementFlags): Settings {
  return {
    variables: pairs('define', flags.define),
    properties: {
      ...(flags['from-beginning'] && { 'auto.offset.reset': 'earliest' }),
      ...pairs('property', flags.property),
    },
  };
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
