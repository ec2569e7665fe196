import { tableIn } from '../db/session.ts';
import { queryText } from '../db/text-query.ts';
import type { Problem } from '../errors.ts';
import { checkInstanceInfo } from '../models/check-definitions.ts';
import type { Values } from '../models/model.ts';
import type { Behaviour, Tx } from '../records/context.ts';
import { perCatalog } from '../records/feature.ts';
import { definesModels } from '../records/tx.ts';
import { DYNAMIC_FIELD_DEFINITION } from './dynamic-models.ts';

const definitionLabels = perCatalog(async (tx) => {
  const rows = await queryText(tx, `select id, label from ${tableIn(tx, DYNAMIC_FIELD_DEFINITION.name)}`);
  return new Map(rows.map(([id, label]) => [Number(id), label]));
});

function checkOwner({ type, objectType }: Values, tx: Tx): Problem[] {
  if (type !== 'DOMAIN_OBJECT_FIELD') return [];
  const refuse = (code: string, message: string) => [{ column: 'objectType', code, message }];
  if (!objectType) return refuse('required', 'A DOMAIN_OBJECT_FIELD needs an objectType: the model that gets it.');
  const model = tx.catalog.models.values().find(({ id }) => id === objectType);
  if (!model || !(model.readOnly || definesModels(tx.store, model.name))) return [];
  const why = model.readOnly ? 'are written by Millrace alone' : 'define models';
  return refuse('invalid_definition', `${model.name} cannot have dynamic fields, because its records ${why}.`);
}

export function checkInstance(record: Values, tx: Tx): Problem[] {
  return [...checkOwner(record, tx), ...checkInstanceInfo(record)];
}

/** Gives an instance without a label its definition's. */
export async function labelling(tx: Tx): Promise<Behaviour['derive']> {
  const labels = await definitionLabels(tx);
  return (record) => {
    record.label ??= labels.get(Number(record.dynamicField)) ?? null;
  };
}
