import type { Feature } from '../records/context.ts';

export const THEMES: Feature = {};
