import { tableIn } from '../db/session.ts';
import { queryText } from '../db/text-query.ts';
import type { Problem } from '../errors.ts';
import { DISPLAY_TYPES, displayTypeNamed } from '../forms/display-types.ts';
import { modelWithId } from '../models/catalog.ts';
import { checkInstanceInfo } from '../models/check-definitions.ts';
import type { Values } from '../models/model.ts';
import { suggestion } from '../models/spelling.ts';
import { type Change, sets } from '../records/change.ts';
import type { Behaviour, Tx } from '../records/context.ts';
import { perCatalog } from '../records/feature.ts';
import { definesModels } from '../records/tx.ts';
import { quoted } from '../values/unreadable.ts';
import { DYNAMIC_FIELD_DEFINITION } from './dynamic-models.ts';

const definitions = perCatalog(async (tx) => {
  const rows = await queryText(tx, `select id, label, "fieldType" from ${tableIn(tx, DYNAMIC_FIELD_DEFINITION.name)}`);
  return new Map(rows.map(([id, label, type]) => [Number(id), { label, type }]));
});

function checkOwner({ type, objectType }: Values, tx: Tx): Problem[] {
  if (type !== 'DOMAIN_OBJECT_FIELD') return [];
  const refuse = (code: string, message: string) => [{ column: 'objectType', code, message }];
  if (!objectType) return refuse('required', 'A DOMAIN_OBJECT_FIELD needs an objectType: the model that gets it.');
  const model = modelWithId(tx, objectType);
  if (!model || !(model.readOnly || definesModels(tx.store, model.name))) return [];
  const why = model.readOnly ? 'are written by Millrace alone' : 'define models';
  return refuse('invalid_definition', `${model.name} cannot have dynamic fields, because its records ${why}.`);
}

export function checkInstance(record: Values, tx: Tx): Problem[] {
  return [...checkOwner(record, tx), ...checkInstanceInfo(record)];
}

/** Packages name widgets of their own, and the field is usable without one, so this is no refusal. */
export function warnOfUnknownWidget(change: Change): Problem[] {
  const column = 'displayComponentType';
  const name = String(change.after?.[column] ?? '');
  if (!name || !sets(change, column) || displayTypeNamed(name)) return [];
  const message = `There is no widget ${quoted(name)}, so the field gets that of its type.${suggestion(name, DISPLAY_TYPES)}`;
  return [{ column, code: 'unknown_widget', message }];
}

/** Fills in what an instance leaves out: its definition's label, and `multiple` as its widget implies. */
export async function completing(tx: Tx): Promise<Behaviour['derive']> {
  const known = await definitions(tx);
  return (record) => {
    const { label = null, type } = known.get(Number(record.dynamicField)) ?? {};
    const widget = displayTypeNamed(String(record.displayComponentType ?? ''));
    record.label ??= label;
    record.multiple ??= type === 'DOMAIN_OBJECT' && widget === 'OBJECT_MULTIPLE_SELECT';
  };
}
