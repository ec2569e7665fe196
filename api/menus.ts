import type { Route } from './route.ts';

export const menuRoutes: Route[] = [];
