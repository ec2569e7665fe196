import { type Problem, Refusal } from '../errors.ts';
import type { Values } from '../models/model.ts';
import type { Feature, Tx } from '../records/context.ts';
import { checkDynamicRules } from '../validation/check-rules.ts';
import { quoted } from '../values/unreadable.ts';
import { everyonesInputs, OWNER_FIELDS } from './inputs.ts';

/** An instance that names an action or a step, and no model, needs no `type`. */
function deriveType(record: Values): void {
  if (record.type !== 'DOMAIN_OBJECT_FIELD' || record.objectType) return;
  record.type = Object.entries(OWNER_FIELDS).find(([, owner]) => record[owner])?.[0] ?? record.type;
}

function checkOwner(record: Values): Problem[] {
  return Object.entries(OWNER_FIELDS).flatMap(([type, owner]) => {
    if ((record.type === type) === Boolean(record[owner])) return [];
    return record.type === type
      ? { column: owner, code: 'required', message: `An instance of type ${type} needs its ${owner}.` }
      : { column: owner, code: 'invalid_definition', message: `Only an instance of type ${type} can have ${owner}.` };
  });
}

/** Runs once the catalog shows the change. */
async function checkInputs(tx: Tx): Promise<void> {
  for (const inputs of (await everyonesInputs(tx)).values()) {
    const twice = inputs.fields.find((field) => inputs.fieldsByName.get(field.name) !== field);
    if (twice) {
      const message = `This action or step already has the field ${quoted(twice.dynamic.key)}.`;
      throw new Refusal('conflict', 'duplicate', message);
    }
    await checkDynamicRules(tx, inputs);
  }
}

export const INPUTS: Feature = {
  behaviours: {
    DynamicFieldDefinition: { afterWrite: checkInputs },
    DynamicFieldInstance: {
      derive: deriveType,
      check: (_write, after) => (after ? checkOwner(after) : []),
      afterWrite: checkInputs,
    },
  },
};
