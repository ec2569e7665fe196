import { tableIn } from '../db/session.ts';
import type { Problem } from '../errors.ts';
import { modelWithId } from '../models/catalog.ts';
import { DYNAMIC_PREFIX } from '../models/dynamic-field.ts';
import type { Field, Model, Values } from '../models/model.ts';
import { suggestion } from '../models/spelling.ts';
import type { Tx } from '../records/context.ts';
import { perCatalog } from '../records/feature.ts';
import { quoted } from '../values/unreadable.ts';

type Named = Pick<Field, 'name' | 'type'>;
/** The DynamicFieldDefinition records, by id. */
type Definitions = ReadonlyMap<unknown, Named>;

const REFERENCES = ['DOMAIN_OBJECT', 'DOMAIN_OBJECT_LIST'];

export const fieldDefinitions = perCatalog(async (tx): Promise<Definitions> => {
  const { rows } = await tx.client.query<Named & { id: number }>(
    `select id, $1 || name as name, "fieldType" as type from ${tableIn(tx, 'DynamicFieldDefinition')}`,
    [DYNAMIC_PREFIX],
  );
  return new Map(rows.map((row) => [row.id, row]));
});

const fault = (column: string, code: string, message: string): Problem => ({ column, code, message });

function sideOf(side: 'trigger' | 'target', hook: Values, model: Model | undefined, definitions: Definitions) {
  const [text, dynamic] = [`${side}Field`, `${side}DynamicField`];
  if (hook[text] && hook[dynamic])
    return { problem: fault(text, 'invalid_definition', `Give ${text} or ${dynamic}, not both.`) };
  const column = hook[dynamic] ? dynamic : text;
  const name = hook[text] ? String(hook[text]) : definitions.get(hook[dynamic])?.name;
  if (name === undefined) return {};
  const known: Named[] = model?.fields ?? [...definitions.values()];
  const field = known.find((each) => each.name === name);
  if (field) return { field, column };
  const absence = model
    ? `${model.name} has no field ${quoted(name)}.`
    : `${quoted(name)} is not df_ and the name of a DynamicFieldDefinition, and the hook has no objectType.`;
  const names = known.map((each) => each.name);
  return { problem: fault(column, 'unknown_field', `${absence}${suggestion(name, names)}`) };
}

/** Whether a hook names the fields that its type needs, and whether they exist. */
export function checkHook({ catalog }: Tx, hook: Values, definitions: Definitions): Problem[] {
  const model = modelWithId({ catalog }, hook.objectType);
  const trigger = sideOf('trigger', hook, model, definitions);
  const target = sideOf('target', hook, model, definitions);
  const problems = [trigger, target].flatMap(({ problem }) => problem ?? []);
  if (problems.length > 0) return problems;
  if (hook.hookType === 'DECIDES' && !(trigger.field && target.field)) {
    const message = 'A DECIDES hook needs a trigger field and a target field.';
    return [fault(trigger.field ? 'targetField' : 'triggerField', 'required', message)];
  }
  const { field, column } = target.field ? target : trigger;
  if (!field) return [fault('targetField', 'required', 'A field hook needs its targetField or targetDynamicField.')];
  if (hook.hookType !== 'SEARCH' || REFERENCES.includes(field.type)) return [];
  return [fault(column, 'invalid_definition', `A SEARCH hook is for a reference, and ${field.name} is none.`)];
}
