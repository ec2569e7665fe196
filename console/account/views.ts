import type { RouteObject } from 'react-router';

export const ACCOUNT_VIEWS: RouteObject[] = [];
