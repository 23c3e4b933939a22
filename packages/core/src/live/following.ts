// How to follow a table's push query: its key, the end of its history, and its old windows. A gateway does it as a live table does.
export { CatchUp, SETTLE_MS, SHOW_QUERIES, type Listing } from './catch-up.ts';
export {
  columnOf,
  findKey,
  keyMissing,
  plainKey,
  planKey,
  windowOf,
  type KeyPlan,
  type Source,
} from './key.ts';
export { Retention } from './retention.ts';
export { readSelect } from './select.ts';
