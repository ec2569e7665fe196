import type { Route } from './route.ts';

export const inspectionRoutes: Route[] = [];
