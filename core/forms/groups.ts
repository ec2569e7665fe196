import { isOfferedTo } from '../access/audience.ts';
import { objectTypeOf } from '../logic/object-type.ts';
import { askLogic } from '../logic/run-logic.ts';
import type { Tx } from '../records/context.ts';
import type { Row } from '../records/row.ts';
import { recordsToJson } from '../records/to-json.ts';
import { isObject } from '../values/exact-json.ts';
import type { Form } from './find-form.ts';
import { type StoredGroup, storedGroups } from './stored-forms.ts';

type Mode = 'editable' | 'readonly' | 'hide';

const MODES = new Map<unknown, Mode>([
  ['editable', 'editable'],
  ['readonly', 'readonly'],
  ['hide', 'hide'],
  [true, 'editable'],
  [false, 'hide'],
]);

export interface Group extends StoredGroup {
  mode: Mode;
  /** Why its logic gave no answer. The group is then hidden. */
  fault?: string;
}

async function askMode(tx: Tx, id: number, variables: Record<string, unknown>): Promise<Pick<Group, 'mode' | 'fault'>> {
  const { status, value, message, logicName } = await askLogic(
    tx,
    { id, whyNoWrites: 'Enable logic cannot write.' },
    variables,
  );
  if (status !== 'ok') return { mode: 'hide', fault: status === 'failed' ? message : undefined };
  const result = isObject(value) ? value.result : value;
  const mode = MODES.get(typeof result === 'string' ? result.toLowerCase() : result);
  if (mode) return { mode };
  return {
    mode: 'hide',
    fault: `The logic "${logicName}" must return a result of "editable", "readonly" or "hide".`,
  };
}

/** How each group stands for the actor. `row` is the stored record, where the form shows one. */
export async function groupsOf(tx: Tx, { id, type, model }: Form, row?: Row): Promise<Group[]> {
  const stored = await storedGroups(tx, id);
  const [object = null] =
    row && stored.some(({ enableLogic }) => enableLogic) ? await recordsToJson(tx, model, [row]) : [];
  const objectType = objectTypeOf(model);
  const groups: Group[] = [];
  for (const each of stored) {
    const { enableRoles, enableLogic, form: _, ...group } = each;
    const variables = {
      objectType,
      formType: type,
      objectId: row?.id ?? null,
      object,
      group: { ...group, enableRoles },
    };
    if (!isOfferedTo(tx.actor, { organization: null, enableRoles })) groups.push({ ...each, mode: 'hide' });
    else groups.push({ ...each, ...(enableLogic ? await askMode(tx, enableLogic, variables) : { mode: 'editable' }) });
  }
  return groups;
}
