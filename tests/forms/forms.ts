import { stringify } from 'csv-stringify/sync';

export const WORKS = {
  Team: {
    name: { type: 'STRING', label: 'Name' },
    icon: 'STRING',
    city: { type: 'STRING', label: 'City' },
    parent: { type: 'DOMAIN_OBJECT', label: 'Part of', to: 'Team' },
  },
  Project: {
    name: { type: 'STRING', label: 'Name', nullable: false },
    team: { type: 'DOMAIN_OBJECT', label: 'Team', to: 'Team' },
    status: { type: 'ENUM', label: 'Status', default: 'OPEN', options: ['OPEN', 'DONE'] },
    budget: { type: 'BIG_DECIMAL', label: 'Budget', scale: 2 },
    brief: { type: 'STRING', label: 'Brief' },
    plans: { type: 'FILE', label: 'Plans', multiple: true },
    tasks: { type: 'DOMAIN_OBJECT_LIST', label: 'Tasks', to: 'Task', mappedBy: 'project' },
    helpers: { type: 'DOMAIN_OBJECT_LIST', label: 'Helpers', to: 'Team' },
  },
  Task: {
    title: { type: 'STRING', label: 'Title', nullable: false },
    project: { type: 'DOMAIN_OBJECT', label: 'Project', to: 'Project' },
    trade: { type: 'STRING', label: 'Trade' },
    from: { type: 'LOCAL_DATE', label: 'From' },
    until: { type: 'LOCAL_DATE', label: 'Until' },
    hours: { type: 'INTEGER', label: 'Hours' },
  },
};

function fileOf(rows) {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  return stringify(rows, { header: true, columns, cast: { boolean: String } }).replace(/^.*/, (header) =>
    header.replaceAll('>', '.'),
  );
}

/**
 * Loads forms, given by name as `{ type, model, fields, groups, ...columns }`. A field is its name or its columns.
 * In a column's name, `>` stands for a dot.
 */
export async function addForms(admin, forms) {
  const all = Object.entries(forms);
  const partsOf = (kind, rowOf) =>
    all.flatMap(([name, form]) =>
      (form[kind] ?? []).map((part, at) => ({ 'form>name': name, displaySequence: at, ...rowOf(part) })),
    );
  const files = {
    DynamicForm: all.map(([name, { model, fields, groups, ...form }]) => ({
      name,
      'objectType>shortName': model,
      ...form,
    })),
    DynamicFormGroup: partsOf('groups', ({ logic, ...group }) => ({ 'enableLogic>name': logic, ...group })),
    DynamicFormField: partsOf('fields', (field) => {
      const { name, group, value, ...more } = typeof field === 'string' ? { name: field } : field;
      const fieldType = value ? 'TRANSIENT_FIELD' : 'STATIC_FIELD';
      return { fieldName: name, 'group>name': group, fieldType, transientExpression: value, ...more };
    }),
  };
  for (const [model, rows] of Object.entries(files)) if (rows.length > 0) await admin.mustLoad(model, fileOf(rows));
}

/** A refusal as its status, and the code at each field. */
export function refusalOf({ status, body }) {
  return [
    status,
    body.problems?.length ? Object.fromEntries(body.problems.map(({ column, code }) => [column, code])) : body.code,
  ];
}
