import type { RouteObject } from 'react-router';

export const JOB_VIEWS: RouteObject[] = [];
