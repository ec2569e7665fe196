import type { Feature } from '../records/context.ts';

export const FIELD_HOOKS: Feature = {};
