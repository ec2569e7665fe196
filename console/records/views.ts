import type { RouteObject } from 'react-router';

export const RECORD_VIEWS: RouteObject[] = [];
