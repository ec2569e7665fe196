// What a person fills in for an action or a wizard step. It is a model without a table, so that it is read like a record.
import { tableIn } from '../db/session.ts';
import { ID_FIELD } from '../models/audit-fields.ts';
import { type DynamicDefinition, type DynamicField, type DynamicInstance, fieldFor } from '../models/dynamic-field.ts';
import type { Model } from '../models/model.ts';
import { looseName } from '../models/spelling.ts';
import type { Tx } from '../records/context.ts';
import { perCatalog } from '../records/feature.ts';
import { describeField } from '../validation/describe-field.ts';
import { rulesOf } from '../validation/rules-of.ts';

/** The field of a DynamicFieldInstance that names its owner, by the instance's type. */
export const OWNER_FIELDS = { ACTION_PARAMETER_FIELD: 'action', WIZARD_STEP_FIELD: 'wizardStep' } as const;
export type InputType = keyof typeof OWNER_FIELDS;

/** A DynamicFieldInstance record with its definition. */
export interface InputSource extends DynamicInstance {
  definition: DynamicDefinition;
  display?: boolean | null;
  displayComponentType?: string | null;
  helpText?: string | null;
}

/** Its `name` is `df_` and the definition's name, which is `dynamic.key`. */
export interface Input extends DynamicField {
  source: InputSource;
}

export interface Inputs extends Model {
  fields: Input[];
}

export function inputFor(source: InputSource): Input {
  return { ...(fieldFor(source.definition, source) as DynamicField), source };
}

export function inputsFrom(sources: readonly InputSource[]): Inputs {
  return inputsWith(sources.map(inputFor));
}

export function inputsWith(fields: Input[]): Inputs {
  return {
    // No ValidationRule is for this id.
    id: 0,
    name: 'This form',
    label: 'This form',
    fields,
    columns: fields.filter((field) => !field.list),
    fieldsByName: new Map(fields.map((field) => [field.name, field])),
    labelField: ID_FIELD,
    uniqueKeys: [],
    builtIn: false,
    readOnly: false,
  };
}

const NO_INPUTS = inputsFrom([]);

export const everyonesInputs = perCatalog(async (tx) => {
  const { rows } = await tx.client.query<InputSource & { type: InputType; action: number; wizardStep: number }>(`
    select i.*, to_jsonb(d) || jsonb_build_object('target', t."shortName") as definition
    from ${tableIn(tx, 'DynamicFieldInstance')} i
    join ${tableIn(tx, 'DynamicFieldDefinition')} d on d.id = i."dynamicField"
    left join ${tableIn(tx, 'DomainClass')} t on t.id = d."referenceClazz"
    where i.type <> 'DOMAIN_OBJECT_FIELD' order by i."displaySequence", i.id`);
  const groups = Map.groupBy(rows, (row) => `${row.type}/${row[OWNER_FIELDS[row.type]]}`);
  return new Map(groups.entries().map(([owner, sources]) => [owner, inputsFrom(sources)]));
});

/** `owner` is the id of an action or of a wizard step. */
export async function inputsOf(tx: Tx, type: InputType, owner: number): Promise<Inputs> {
  return (await everyonesInputs(tx)).get(`${type}/${owner}`) ?? NO_INPUTS;
}

export function takeFiles({ fields }: Inputs): boolean {
  return fields.some(({ type }) => type === 'FILE');
}

/** Its value is for scripts alone, and must be in no exec record or answer. */
export function isPassword({ source }: Input): boolean {
  return looseName(source.displayComponentType ?? '') === 'password';
}

/** What a client needs to draw the form. */
export async function describeInputs(tx: Tx, inputs: Inputs) {
  const rules = await rulesOf(tx, inputs);
  return inputs.fields.map((field) => ({
    ...describeField(field, rules.get(field)),
    name: field.dynamic.key,
    display: field.source.display ?? true,
    displayComponentType: field.source.displayComponentType ?? null,
    helpText: field.source.helpText ?? null,
    extInfo: JSON.parse(field.source.extInfo ?? '{}') as unknown,
  }));
}
