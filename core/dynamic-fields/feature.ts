import { checkDynamicDefinition } from '../models/check-definitions.ts';
import type { Feature } from '../records/context.ts';
import { applyDefinitions } from '../records/model-behaviours.ts';
import { follow, removeParts } from '../records/parts.ts';
import { DYNAMIC_FIELD_DEFINITION, DYNAMIC_FIELD_INSTANCE } from './dynamic-models.ts';
import { checkInstance, completing, warnOfUnknownWidget } from './instances.ts';
import { referenceBehaviour } from './references.ts';

export const DYNAMIC_FIELDS: Feature = {
  models: [DYNAMIC_FIELD_DEFINITION, DYNAMIC_FIELD_INSTANCE],
  behaviours: {
    DomainClass: { beforeWrite: (tx, changes) => removeParts(tx, changes, DYNAMIC_FIELD_INSTANCE.name, 'objectType') },
    DynamicFieldDefinition: {
      derive: (record, before) => follow(record, before, 'label', 'name'),
      check: (_write, after) => (after ? checkDynamicDefinition(after) : []),
      afterWrite: applyDefinitions,
    },
    DynamicFieldInstance: {
      check: (_write, after, tx) => (after ? checkInstance(after, tx) : []),
      warn: warnOfUnknownWidget,
      afterWrite: applyDefinitions,
    },
  },
  async behaviourFor(tx, model) {
    const references = referenceBehaviour(tx, model);
    return model.name === DYNAMIC_FIELD_INSTANCE.name ? { ...references, derive: await completing(tx) } : references;
  },
};
