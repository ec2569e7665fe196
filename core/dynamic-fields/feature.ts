import type { Feature } from '../records/feature.ts';

export const DYNAMIC_FIELDS: Feature = {};
