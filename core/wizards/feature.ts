import { FORM } from '../forms/form-models.ts';
import { storedForms } from '../forms/stored-forms.ts';
import { takeFiles } from '../inputs/inputs.ts';
import type { Behaviour, Feature, Tx } from '../records/context.ts';
import { renewCatalog } from '../records/feature.ts';
import { follow, removeParts } from '../records/parts.ts';
import { definedInputs } from './step-inputs.ts';
import { WIZARD_EXEC_RECORD, WIZARD_STEP } from './wizard-models.ts';
import { offeredWizards } from './wizards.ts';

async function naming(tx: Tx): Promise<Behaviour> {
  const forms = await storedForms(tx);
  return {
    derive(record, before) {
      follow(record, before, 'label', 'name');
      const form = forms.find(({ id }) => id === record.form);
      record.qualifiedName = form ? `${form.name}/${record.name}` : null;
    },
  };
}

export const WIZARDS: Feature = {
  models: [WIZARD_STEP, WIZARD_EXEC_RECORD],
  behaviours: {
    [FORM.name]: { beforeWrite: (tx, changes) => removeParts(tx, changes, WIZARD_STEP.name, 'form') },
    [WIZARD_STEP.name]: {
      beforeWrite: (tx, changes) => removeParts(tx, changes, 'DynamicFieldInstance', 'wizardStep'),
      afterWrite: renewCatalog,
    },
  },
  behaviourFor: (tx, model) => (model.name === WIZARD_STEP.name ? naming(tx) : undefined),
  async takesFiles(tx) {
    for (const wizard of await offeredWizards(tx)) if (takeFiles(await definedInputs(tx, wizard))) return true;
    return false;
  },
};
