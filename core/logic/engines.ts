export const SCRIPT_ENGINE = 'JAVASCRIPT';
export const COMMAND_ENGINE = 'OS_COMMAND';
export const LLM_ENGINE = 'LLM_ENGINE';

/** It exists as a record so that a file which names it is told how to port its code, and not just "not found". */
export const GROOVY_ENGINE = 'GROOVY_CODE';

/** The DynamicLogicEngine records of every tenant, with their descriptions. */
export const ENGINES: Record<string, string> = {
  [SCRIPT_ENGINE]: 'JavaScript or TypeScript, run in a sandbox',
  [COMMAND_ENGINE]: 'A command of the operating system',
  [LLM_ENGINE]: 'A prompt for a language model',
  [GROOVY_ENGINE]: `Not supported. Port the code to ${SCRIPT_ENGINE}.`,
};

/** Logic of this type is open to everyone who imports, as a column's converter. */
export const CONVERTER_TYPE = 'IMPORT_CONVERTER';

/** The DynamicLogicType records of every tenant, with their labels. A type sorts logic; it does not change how it runs. */
export const LOGIC_TYPES: Record<string, string> = {
  OBJECT_DYNAMIC_HOOK: 'Object hook',
  FIELD_DYNAMIC_HOOK: 'Field hook',
  DYNAMIC_ACTION_LOGIC: 'Action core logic',
  DYNAMIC_ACTION_ENABLE_LOGIC: 'Action enable logic',
  FORM_GROUP_ENABLE_LOGIC: 'Form group enable logic',
  WIZARD_CORE_LOGIC: 'Wizard core logic',
  DASHBOARD_WIDGET_CORE_LOGIC: 'Dashboard widget core logic',
  DASHBOARD_WIDGET_ENABLE_LOGIC: 'Dashboard widget enable logic',
  DYNAMIC_INTEGRATION_CORE_LOGIC: 'Dynamic integration core logic',
  DYNAMIC_INTEGRATION_ENABLE_LOGIC: 'Dynamic integration enable logic',
  [CONVERTER_TYPE]: 'Import converter',
};
