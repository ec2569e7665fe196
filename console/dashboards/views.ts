import type { RouteObject } from 'react-router';

export const DASHBOARD_VIEWS: RouteObject[] = [
  { index: true, lazy: { Component: async () => (await import('../imports/start/start-page.tsx')).StartPage } },
];
