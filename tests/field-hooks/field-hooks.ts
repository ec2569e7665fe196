import { stringify } from 'csv-stringify/sync';

export const PARCELS = {
  Depot: { name: 'STRING', open: 'BOOLEAN' },
  Parcel: {
    code: 'STRING',
    country: 'STRING',
    town: 'STRING',
    postage: { type: 'BIG_DECIMAL', scale: 2 },
    customs: 'STRING',
    kilos: 'INTEGER',
    grams: 'INTEGER',
    depot: { type: 'DOMAIN_OBJECT', to: 'Depot' },
  },
};

/** The country gives the towns and shows or hides the customs number, and the town gives the postage. */
export const PARCEL_HOOKS = [
  ['DEFAULT_VALUE', '', 'country', `return { result: 'Wales' }`],
  ['DECIDES', 'town', 'postage', `return { display: 'readonly', value: sourceColumnValue?.length ?? null }`],
  [
    'DECIDES',
    'country',
    'town',
    `const options = { Wales: ['Tenby', 'Bangor'], Norway: ['Bodø', 'Alta'] }[sourceColumnValue] ?? [];
     return { options, value: options[0] }`,
  ],
  [
    'DECIDES',
    'country',
    'customs',
    `return sourceColumnValue === 'Norway' ? { required: true } : { display: 'hide', required: false }`,
  ],
  ['VALIDATION', '', 'code', `return { valid: !destColumnValue?.includes(' '), message: 'A code has <no> spaces.' }`],
  ['DECIDES', 'kilos', 'grams', 'return { value: sourceColumnValue && sourceColumnValue * 1000 }'],
  ['DECIDES', 'grams', 'kilos', 'return { value: sourceColumnValue && Math.round(sourceColumnValue / 1000) }'],
];

/** `hooks` are `[hookType, triggerField, targetField, code]`. Without a model, their fields are dynamic ones. */
export async function addFieldHooks(admin, model, hooks) {
  let made = await admin.count('DynamicFieldHook');
  const rows = hooks.map((hook) => [`field hook ${++made}`, ...hook]);
  await admin.mustLoad('DynamicLogic', stringify([['name', 'code'], ...rows.map((row) => [row[0], row[4]])]));
  const field = (name) => (model || !name ? name : `df_${name}`);
  await admin.mustLoad(
    'DynamicFieldHook',
    stringify([
      ['name', 'coreLogic.name', 'objectType.shortName', 'hookType', 'triggerField', 'targetField'],
      ...rows.map(([name, type, trigger, target]) => [name, name, model, type, field(trigger), field(target)]),
    ]),
  );
  return rows.map(([name]) => name);
}

/** The same fields as parameters of an action, or fields of a wizard step. */
export const PARCEL_INPUTS = {
  code: 'STRING',
  country: 'STRING',
  town: 'STRING',
  postage: 'BIG_DECIMAL',
  customs: { type: 'STRING', required: true },
};
export const INPUT_HOOKS = PARCEL_HOOKS.filter(([, , target]) => target in PARCEL_INPUTS);

export const faults = (problems = []) => problems.map(({ column, code }) => `${column} ${code}`).sort();
