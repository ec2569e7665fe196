import type { Feature } from '../records/feature.ts';

export const VALIDATION: Feature = {};
