import { type RouteObject, replace } from 'react-router';

/** The tabs of `/jobs`. */
const LISTS: RouteObject[] = [
  { index: true, loader: () => replace('/jobs/imports'), element: null },
  { path: 'imports', lazy: async () => ({ Component: (await import('../imports/import-list.tsx')).ImportList }) },
  { path: 'seed-packages', lazy: () => import('./seed-package-list.tsx') },
  { path: 'action-runs', lazy: () => import('./action-run-list.tsx') },
  { path: 'wizard-runs', lazy: () => import('./wizard-run-list.tsx') },
  { path: 'deliveries', lazy: () => import('./delivery-list.tsx') },
  { path: 'requests', lazy: () => import('./request-list.tsx') },
];

export const JOB_VIEWS: RouteObject[] = [
  { path: 'jobs', lazy: () => import('./jobs-page.tsx'), children: LISTS },
  { path: 'jobs/requests/:id', lazy: () => import('./request-page.tsx') },
  { path: 'seed-packages/:id', lazy: () => import('./seed-package-page.tsx') },
  { path: 'deliveries/:id', lazy: () => import('./delivery-page.tsx') },
  { path: 'integrations/:id', lazy: () => import('./integration-page.tsx') },
];
