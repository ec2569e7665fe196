import { FORM } from '../forms/form-models.ts';
import { type BuiltInModel, oneOf, referenceTo } from '../models/built-in.ts';

const OUTCOMES = ['SUCCESS', 'SUCCESS_WITH_WARNING', 'INTERRUPTED', 'FAILED'] as const;
export type StepOutcome = (typeof OUTCOMES)[number];

export const WIZARD_STEP: BuiltInModel = {
  name: 'DynamicFormWizardStep',
  keys: [['form', 'name']],
  fields: {
    name: { type: 'STRING', required: true },
    form: referenceTo(FORM.name, { required: true }),
    // A lookup goes by one field, and two wizards may have steps of the same name.
    qualifiedName: 'STRING',
    label: 'STRING',
    displaySequence: 'INTEGER',
    description: 'STRING',
    icon: 'STRING',
    coreLogic: referenceTo('DynamicLogic'),
  },
};

/** Whoever has GET on it sees everyone's, so it holds no field's value. */
export const WIZARD_EXEC_RECORD: BuiltInModel = {
  name: 'DynamicWizardExecRecord',
  readOnly: true,
  ownerColumn: 'user',
  labelField: 'step',
  fields: {
    wizard: 'STRING',
    run: 'LONG',
    step: 'STRING',
    status: oneOf(OUTCOMES),
    nextStep: 'STRING',
    message: 'STRING',
    execLog: 'STRING',
    startedAt: 'ZONED_DATETIME',
    finishedAt: 'ZONED_DATETIME',
  },
};
