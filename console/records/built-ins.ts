// How the console presents Millrace's own models where no form says otherwise.
import type { Form } from '../forms/form.ts';
import type { Field, Model, Values } from '../http/models.ts';

/** The first pattern that fits a model's name gives its heading. */
export const TOPICS: [heading: string, names: RegExp][] = [
  ['Models and rules', /^(DomainClass|DynamicField(?!Hook)|ValidationRule|CodeTable)/],
  ['Logic and hooks', /^Dynamic(Logic|Prompt|ObjectHook$|FieldHook$|Config$)/],
  ['Actions and integrations', /^Dynamic(Action|Integration)(?!Exec)/],
  ['Menus, forms, wizards and dashboards', /^Dynamic(Menu|Form|Filter|Dashboard|Theme)/],
  ['People and rights', /^(User|Group|Role|RequestMap|Organization)/],
  ['History', /ExecRecord$|^ImportRecord$/],
  ['Other', /./],
];

/** The records that belong to a record, although it has no list of them. Some belong only to a record of some types. */
const PARTS: Record<string, [model: string, field: string, heading: string, types?: RegExp][] | undefined> = {
  DomainClass: [
    ['DomainClassField', 'domainClass', 'Fields'],
    ['ValidationRule', 'domainClass', 'Rules'],
    ['DynamicObjectHook', 'objectType', 'Hooks'],
    ['DynamicActionDomainClass', 'domainClass', 'Actions'],
    ['DynamicFieldInstance', 'objectType', 'Dynamic fields'],
    ['DynamicForm', 'objectType', 'Forms'],
    ['DynamicFieldHook', 'objectType', 'Field hooks'],
  ],
  DynamicAction: [
    ['DynamicActionDomainClass', 'dynamicAction', 'Models'],
    ['DynamicFieldInstance', 'action', 'Parameters'],
  ],
  DynamicIntegration: [['DynamicIntegrationDomainClass', 'integration', 'Events']],
  DynamicForm: [
    ['DynamicFormField', 'form', 'Fields', /^(?!WIZARD|DASHBOARD)/],
    ['DynamicFormGroup', 'form', 'Groups', /^(?!WIZARD|DASHBOARD)/],
    ['DynamicFormWizardStep', 'form', 'Steps', /WIZARD/],
    ['DynamicDashboardWidget', 'form', 'Widgets', /DASHBOARD/],
  ],
  DynamicMenu: [
    ['DynamicMenu', 'parent', 'Entries', /MENU_GROUP/],
    ['DynamicForm', 'menu', 'Forms', /FORM/],
  ],
  DynamicFormWizardStep: [['DynamicFieldInstance', 'wizardStep', 'Fields']],
  CodeTable: [['CodeTableValue', 'codeTable', 'Values']],
  Group: [
    ['GroupRole', 'group', 'Roles'],
    ['UserGroup', 'group', 'Members'],
  ],
};

export function partsOf({ builtIn, name }: Model, record: Values) {
  return ((builtIn && PARTS[name]) || [])
    .filter(([, , , types]) => types?.test(String(record.type)) ?? true)
    .map(([model, field, heading]) => ({ model, field, heading }));
}

/** The view that tells more of such a record than its fields do. */
export const OWN_VIEWS: Record<string, [path: string, label: string] | undefined> = {
  ImportRecord: ['/imports', 'Open the import'],
  DynamicActionExecRecord: ['/action-runs', 'Open the run'],
  DynamicForm: ['/forms', 'Open the form'],
  DynamicIntegration: ['/integrations', 'Status and tools'],
};

const code = (codeLanguage: string) => ({ displayComponentType: 'CODE', extInfo: { codeLanguage } });

/** By model and field. A field's name alone stands for every model's. */
const WIDGETS: Record<string, Pick<Field, 'displayComponentType' | 'extInfo'> | undefined> = {
  'DynamicLogic.code': code('typescript'),
  'DynamicLogicType.codeTemplate': code('typescript'),
  'DynamicFormField.transientExpression': code('typescript'),
  'DynamicTheme.css': code('css'),
  icon: { displayComponentType: 'ICON' },
};

/** Millrace fills these in. */
const DERIVED =
  /\.isSystem$|^RequestMap\.warning$|^DynamicFormWizardStep\.qualifiedName$|^DynamicIntegration\.(username|webhookKey|previousSecret)/;

export function presented({ name, builtIn }: Model, form: Form): Form {
  if (!builtIn) return form;
  const fields = form.fields.map((field) => {
    const place = `${name}.${field.name}`;
    const widget = field.displayComponentType ? undefined : (WIDGETS[place] ?? WIDGETS[field.name]);
    return { ...field, ...widget, isDerived: !form.listsFields && DERIVED.test(place) };
  });
  return { ...form, fields };
}
