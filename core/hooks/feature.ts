import type { Problem } from '../errors.ts';
import { modelNamed } from '../models/catalog.ts';
import type { Feature } from '../records/context.ts';
import { renewCatalog } from '../records/feature.ts';
import { keepJournal } from './exec-records.ts';
import { transformFor } from './file-transform.ts';
import { hooksOn } from './hook.ts';
import { HOOK_EXEC_RECORD, OBJECT_HOOK } from './hook-models.ts';
import { writeHook } from './write-hooks.ts';

const ON_ITSELF: Problem = {
  column: 'objectType',
  code: 'invalid_definition',
  message: `${OBJECT_HOOK.name} cannot have hooks, or a broken one could never be switched off.`,
};

export const HOOKS: Feature = {
  models: [OBJECT_HOOK, HOOK_EXEC_RECORD],
  behaviours: {
    [OBJECT_HOOK.name]: {
      check: (_write, after, tx) =>
        after?.objectType === modelNamed(tx.catalog, OBJECT_HOOK.name).id ? [ON_ITSELF] : [],
      afterWrite: renewCatalog,
    },
  },
  async behaviourFor(tx, model) {
    const hooks = (await hooksOn(tx, model)).flatMap((hook) => writeHook(model, hook) ?? []);
    return hooks.length > 0 ? { hooks } : undefined;
  },
  transformFor,
  keepJournal,
};
