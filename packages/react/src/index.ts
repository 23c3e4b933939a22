export { KsqlProvider, useKsql, type KsqlProviderProps } from './provider.ts';
export { useLiveTable, type LiveTableResult, type UseLiveTableOptions } from './live-table.ts';
export { usePullQuery, type PullQueryResult, type UsePullQueryOptions } from './pull-query.ts';
export { usePushQuery, type PushQueryResult, type UsePushQueryOptions } from './push-query.ts';
