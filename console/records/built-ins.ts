// How the console presents Millrace's own models, which have no forms.
import type { Field, Model } from '../http/models.ts';

/** The first pattern that fits a model's name gives its heading. */
export const TOPICS: [heading: string, names: RegExp][] = [
  ['Models and rules', /^(DomainClass|DynamicField|ValidationRule|CodeTable)/],
  ['Logic and hooks', /^Dynamic(Logic|Prompt|ObjectHook$)/],
  ['Actions, wizards and integrations', /^Dynamic(Action|Form|Integration)(?!Exec)/],
  ['People and rights', /^(User|Group|Role|RequestMap|Organization)/],
  ['History', /ExecRecord$|^ImportRecord$/],
  ['Other', /./],
];

/** The records that belong to a record, although it has no list of them. */
export const PARTS: Record<string, [model: string, field: string, heading: string][] | undefined> = {
  DomainClass: [
    ['DomainClassField', 'domainClass', 'Fields'],
    ['ValidationRule', 'domainClass', 'Rules'],
    ['DynamicObjectHook', 'objectType', 'Hooks'],
    ['DynamicActionDomainClass', 'domainClass', 'Actions'],
    ['DynamicFieldInstance', 'objectType', 'Dynamic fields'],
  ],
  DynamicAction: [
    ['DynamicActionDomainClass', 'dynamicAction', 'Models'],
    ['DynamicFieldInstance', 'action', 'Parameters'],
  ],
  DynamicIntegration: [['DynamicIntegrationDomainClass', 'integration', 'Events']],
  DynamicForm: [['DynamicFormWizardStep', 'form', 'Steps']],
  DynamicFormWizardStep: [['DynamicFieldInstance', 'wizardStep', 'Fields']],
  CodeTable: [['CodeTableValue', 'codeTable', 'Values']],
  Group: [
    ['GroupRole', 'group', 'Roles'],
    ['UserGroup', 'group', 'Members'],
  ],
};

/** The view that tells more of such a record than its fields do. */
export const OWN_VIEWS: Record<string, [path: string, label: string] | undefined> = {
  ImportRecord: ['/imports', 'Open the import'],
  DynamicActionExecRecord: ['/action-runs', 'Open the run'],
  DynamicIntegration: ['/integrations', 'Status and tools'],
};

const CODE = /^(DynamicLogic\.code|DynamicLogicType\.codeTemplate)$/;
/** Millrace fills these in. */
const DERIVED =
  /\.isSystem$|^RequestMap\.warning$|^DynamicFormWizardStep\.qualifiedName$|^DynamicIntegration\.(username|webhookKey|previousSecret)/;

export function presented({ name, builtIn, fields }: Model): (Field & { isDerived: boolean })[] {
  return fields.map((field) => {
    const place = builtIn ? `${name}.${field.name}` : '';
    return { ...field, isDerived: DERIVED.test(place), ...(CODE.test(place) && { displayComponentType: 'CODE' }) };
  });
}
