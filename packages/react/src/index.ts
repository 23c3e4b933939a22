export type {
  LiveTableResult,
  PullQueryResult,
  PushQueryResult,
  UseLiveTableOptions,
  UsePullQueryOptions,
  UsePushQueryOptions,
} from '@ksqlkit/store';
export { useLiveTable, usePullQuery, usePushQuery } from './hooks.ts';
export { KsqlProvider, useKsql, type KsqlProviderProps } from './provider.ts';
