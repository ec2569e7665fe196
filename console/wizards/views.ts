import type { RouteObject } from 'react-router';

export const WIZARD_VIEWS: RouteObject[] = [
  { path: 'wizards', lazy: () => import('./wizards-page.tsx') },
  { path: 'wizard/:name', lazy: () => import('./start-page.tsx') },
  { path: 'wizard-runs/:id', lazy: () => import('./run-page.tsx') },
];
