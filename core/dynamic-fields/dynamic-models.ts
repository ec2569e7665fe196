import { type BuiltInModel, flag, oneOf, referenceTo, UNIQUE_NAME } from '../models/built-in.ts';
import { DATA_TYPE_NAMES } from '../models/model.ts';

export const DYNAMIC_FIELD_DEFINITION: BuiltInModel = {
  name: 'DynamicFieldDefinition',
  definesModels: true,
  fields: {
    name: { ...UNIQUE_NAME, fixed: true },
    label: 'STRING',
    fieldType: oneOf(DATA_TYPE_NAMES, { required: true, aliases: { OBJECT: 'DOMAIN_OBJECT' } }),
    optionsJson: 'JSON_STRING',
    referenceClazz: referenceTo('DomainClass'),
  },
};

export const DYNAMIC_FIELD_INSTANCE: BuiltInModel = {
  name: 'DynamicFieldInstance',
  definesModels: true,
  labelField: 'label',
  fields: {
    type: oneOf(['DOMAIN_OBJECT_FIELD', 'ACTION_PARAMETER_FIELD', 'WIZARD_STEP_FIELD'], {
      default: 'DOMAIN_OBJECT_FIELD',
    }),
    label: 'STRING',
    displayComponentType: 'STRING',
    dynamicField: referenceTo('DynamicFieldDefinition', { required: true }),
    objectType: referenceTo('DomainClass'),
    action: referenceTo('DynamicAction'),
    wizardStep: referenceTo('DynamicFormWizardStep'),
    editable: flag(true),
    display: flag(true),
    required: flag(false),
    // Its default depends on the widget.
    multiple: 'BOOLEAN',
    displaySequence: 'INTEGER',
    helpText: 'STRING',
    extInfo: 'JSON_STRING',
  },
};
