import type { RouteObject } from 'react-router';

export const ACTION_VIEWS: RouteObject[] = [
  { path: 'action-runs/:id', lazy: () => import('./run-page.tsx') },
  { path: 'actions/:model', lazy: () => import('./actions-page.tsx') },
];
