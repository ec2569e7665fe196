import type { Route } from './route.ts';

export const settingRoutes: Route[] = [];
