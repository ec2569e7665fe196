import type { Core } from '../core/core.ts';
import { actionActivities } from './action.ts';
import { importActivities } from './import.ts';
import { outgoingActivities } from './outgoing.ts';
import { seedActivities } from './seeds.ts';
import { wizardActivities } from './wizard.ts';

export function allActivities(core: Core) {
  return {
    ...importActivities(core),
    ...seedActivities(core),
    ...actionActivities(core),
    ...outgoingActivities(core),
    ...wizardActivities(core),
  };
}
