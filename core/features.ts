import { ACCESS } from './access/access-models.ts';
import { ACTIONS } from './actions/feature.ts';
import { DYNAMIC_FIELDS } from './dynamic-fields/feature.ts';
import { FILES } from './files/feature.ts';
import { FILTERS } from './filters/feature.ts';
import { FORMS } from './forms/feature.ts';
import { HOOKS } from './hooks/feature.ts';
import { IMPORT_RECORD } from './imports/import-model.ts';
import { INPUTS } from './inputs/feature.ts';
import { INTEGRATIONS } from './integrations/feature.ts';
import { LOGIC } from './logic/feature.ts';
import { NOTIFICATIONS } from './notifications/feature.ts';
import type { Feature } from './records/context.ts';
import { MODELS } from './records/model-behaviours.ts';
import { VALIDATION } from './validation/feature.ts';
import { WIZARDS } from './wizards/feature.ts';

/** Behaviours run in this order. */
export const FEATURES: readonly Feature[] = [
  MODELS,
  ACCESS,
  NOTIFICATIONS,
  FILES,
  DYNAMIC_FIELDS,
  VALIDATION,
  INPUTS,
  LOGIC,
  ACTIONS,
  FORMS,
  WIZARDS,
  FILTERS,
  { models: [IMPORT_RECORD] },
  HOOKS,
  INTEGRATIONS,
];
