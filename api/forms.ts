import type { Route } from './route.ts';

export const formRoutes: Route[] = [];
