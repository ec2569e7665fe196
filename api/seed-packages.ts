import type { Route } from './route.ts';

export const seedPackageRoutes: Route[] = [];
