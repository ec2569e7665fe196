import type { RouteObject } from 'react-router';

export const INBOX_VIEWS: RouteObject[] = [{ path: 'inbox', lazy: () => import('./inbox-page.tsx') }];
