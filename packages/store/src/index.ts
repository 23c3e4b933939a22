// What the framework entries are built on. Only the types that they re-export are published.
export type { QueryKind, QueryResult, Total } from './kind.ts';
export { LIVE_TABLE, type LiveTableResult, type TableLoad, type UseLiveTableOptions } from './live-table.ts';
export { QueryObserver } from './observer.ts';
export { provideClient, type ClientProvider } from './provider.ts';
export { PULL_QUERY, type PullQueryResult, type UsePullQueryOptions } from './pull-query.ts';
export { PUSH_QUERY, type PushQueryResult, type UsePushQueryOptions } from './push-query.ts';
export { toRequest } from './request.ts';
export { QueryStore } from './store.ts';
