import type { RouteObject } from 'react-router';
import { forgetAtLogout } from './kept.ts';

// Here, because a user may log out without ever having opened these views.
forgetAtLogout();

export const IMPORT_VIEWS: RouteObject[] = [
  { path: 'import', lazy: async () => ({ Component: (await import('./start/start-page.tsx')).StartPage }) },
  { path: 'imports/:id', lazy: async () => ({ Component: (await import('./job/import-page.tsx')).ImportPage }) },
];
