import { ACCESS } from './access/feature.ts';
import { ENABLE_ROLES } from './access/unknown-roles.ts';
import { ACTIONS } from './actions/feature.ts';
import { COMMENTS } from './comments/feature.ts';
import { CONFIG } from './config/feature.ts';
import { DASHBOARDS } from './dashboards/feature.ts';
import { DYNAMIC_FIELDS } from './dynamic-fields/feature.ts';
import { FIELD_HOOKS } from './field-hooks/feature.ts';
import { FILES } from './files/feature.ts';
import { FILTERS } from './filters/feature.ts';
import { FORMS } from './forms/feature.ts';
import { HOOKS } from './hooks/feature.ts';
import { IMPORT_RECORD } from './imports/import-model.ts';
import { INPUTS } from './inputs/feature.ts';
import { INTEGRATIONS } from './integrations/feature.ts';
import { LOGIC } from './logic/feature.ts';
import { SCRIPTS_ONLY } from './logic/scripts-only.ts';
import { MENUS } from './menus/feature.ts';
import { NOTIFICATIONS } from './notifications/feature.ts';
import type { Feature } from './records/context.ts';
import { MODELS } from './records/model-behaviours.ts';
import { THEMES } from './themes/feature.ts';
import { VALIDATION } from './validation/feature.ts';
import { WIZARDS } from './wizards/feature.ts';

/** Behaviours run in this order. */
export const FEATURES: readonly Feature[] = [
  MODELS,
  ACCESS,
  ENABLE_ROLES,
  NOTIFICATIONS,
  FILES,
  DYNAMIC_FIELDS,
  VALIDATION,
  INPUTS,
  LOGIC,
  SCRIPTS_ONLY,
  ACTIONS,
  MENUS,
  THEMES,
  CONFIG,
  FORMS,
  WIZARDS,
  DASHBOARDS,
  FIELD_HOOKS,
  COMMENTS,
  FILTERS,
  { models: [IMPORT_RECORD] },
  HOOKS,
  INTEGRATIONS,
];
