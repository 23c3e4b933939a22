import { OnDemand } from '../base/on-demand.ts';

export const FOLLOWER = /* @__PURE__ */ new OnDemand(
  'follows a table without a gateway',
  () => import('./follower.ts'),
);

export const VIEWS = /* @__PURE__ */ new OnDemand('sorts and filters a table', () => import('./views.ts'));
