import type { RouteObject } from 'react-router';

export const IMPORT_VIEWS: RouteObject[] = [];
