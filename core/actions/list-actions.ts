import { isOfferedTo } from '../access/audience.ts';
import { describeInputs } from '../inputs/inputs.ts';
import type { Tx } from '../records/context.ts';
import { type Action, actionToJson, allActions, type Binding, mayUse, parametersOf } from './actions.ts';
import { MODES } from './modes.ts';
import { enablingOf, type Target, targetVariables } from './target.ts';

interface Entry extends Binding {
  action: Action;
}

/** With several records, an action for one is listed too, since it can be run on each in turn. */
function isListed({ mode }: Action, count: number): boolean {
  return MODES[mode].fits(count) || (count > 1 && MODES[mode].fits(1));
}

/** A group stands at its own place, and its actions follow each other. */
function byDisplayOrder(a: Entry, b: Entry): number {
  const place = (sequence: number | null) => sequence ?? Number.MAX_SAFE_INTEGER;
  const outer = (entry: Entry) => place((entry.group ?? entry).displaySequence);
  return (
    outer(a) - outer(b) ||
    (a.group?.id ?? 0) - (b.group?.id ?? 0) ||
    place(a.displaySequence) - place(b.displaySequence) ||
    a.action.id - b.action.id
  );
}

function groupToJson({ group }: Entry) {
  return group && { id: group.id, name: group.name, label: group.label, icon: group.icon, helpText: group.helpText };
}

/** What the actor can run on these records. An action whose enable logic is broken is listed for those who can mend it. */
export async function listActions(tx: Tx, target: Target) {
  const { actor } = tx;
  const count = target.rows.length;
  const entries = (await allActions(tx))
    .filter((action) => mayUse(actor, action) && isListed(action, count))
    .flatMap((action) => action.bindings.map((binding): Entry => ({ ...binding, action })))
    .filter(({ model }) => model === target.model.id)
    .map((entry) =>
      entry.group && !isOfferedTo(actor, { ...entry.group, enableRoles: null }) ? { ...entry, group: null } : entry,
    )
    .sort(byDisplayOrder);
  const variables = await targetVariables(tx, target);
  const items = [];
  for (const entry of entries) {
    const { action, displaySequence } = entry;
    const { enabled, isBroken, message } = await enablingOf(tx, action, variables);
    if (!enabled && !(isBroken && actor.admin)) continue;
    items.push({
      ...actionToJson(action),
      displaySequence,
      group: groupToJson(entry),
      parameters: await describeInputs(tx, await parametersOf(tx, action)),
      fits: MODES[action.mode].fits(count),
      problem: isBroken ? message : null,
    });
  }
  return items;
}
