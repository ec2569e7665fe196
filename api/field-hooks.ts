import type { Route } from './route.ts';

export const fieldHookRoutes: Route[] = [];
