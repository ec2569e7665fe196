import { ACCESS } from './access/access-models.ts';
import { DYNAMIC_FIELDS } from './dynamic-fields/feature.ts';
import { FILES } from './files/feature.ts';
import { FILTERS } from './filters/feature.ts';
import { HOOKS } from './hooks/feature.ts';
import { IMPORT_RECORD } from './imports/import-model.ts';
import { LOGIC } from './logic/feature.ts';
import type { Feature } from './records/context.ts';
import { MODELS } from './records/model-behaviours.ts';
import { VALIDATION } from './validation/feature.ts';

/** A feature's models may refer to those of the features before it. Behaviours run in this order. */
export const FEATURES: readonly Feature[] = [
  MODELS,
  ACCESS,
  FILES,
  DYNAMIC_FIELDS,
  VALIDATION,
  LOGIC,
  FILTERS,
  { models: [IMPORT_RECORD] },
  HOOKS,
];
