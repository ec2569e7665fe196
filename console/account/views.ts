import type { RouteObject } from 'react-router';

export const ACCOUNT_VIEWS: RouteObject[] = [
  { path: 'account', lazy: { Component: async () => (await import('./account.tsx')).Account } },
];
