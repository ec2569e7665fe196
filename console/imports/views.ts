import type { RouteObject } from 'react-router';

export const IMPORT_VIEWS: RouteObject[] = [
  { path: 'import', lazy: async () => ({ Component: (await import('./start/start-page.tsx')).StartPage }) },
  { path: 'imports/:id', lazy: async () => ({ Component: (await import('./job/import-page.tsx')).ImportPage }) },
];
