import type { RouteObject } from 'react-router';

export const DASHBOARD_VIEWS: RouteObject[] = [
  { index: true, lazy: { Component: async () => (await import('./home.tsx')).Home } },
  { path: 'dashboards', lazy: { Component: async () => (await import('./dashboard-list.tsx')).DashboardList } },
  { path: 'dashboards/:id', lazy: { Component: async () => (await import('./dashboard-page.tsx')).DashboardPage } },
];
