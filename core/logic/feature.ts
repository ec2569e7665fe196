import type { Feature } from '../records/feature.ts';

export const LOGIC: Feature = {};
