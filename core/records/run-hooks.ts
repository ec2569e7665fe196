import type { Model, Values } from '../models/model.ts';
import type { Change } from './change.ts';
import type { HookResult, ObjectHook, Tx } from './context.ts';
import { amend, type Draft, isSound } from './draft.ts';
import { loadLists } from './find.ts';
import { isKeptElsewhere } from './other-sides.ts';
import type { Preparation } from './preparation.ts';
import { hashSecrets } from './secrets.ts';
import { txWith } from './tx.ts';

/** A hook did something whose result depends on the rows before it being written. Nothing of it has taken effect. */
export class NeedsRowOrder extends Error {}

/** Hooks that run ahead of their batch's writes may read whatever that batch does not write, and write nothing. */
export function aheadOfWrites(tx: Tx, model: Model): Tx {
  const written = new Set([model.name, ...model.fields.map(({ list }) => list?.kind === 'own' && list.table)]);
  return txWith(tx, {
    onTable(name) {
      if (written.has(name)) throw new NeedsRowOrder();
    },
    onWrite() {
      throw new NeedsRowOrder();
    },
  });
}

/** A hook sees whole records, whichever of their lists the caller has read. */
export async function completeLists({ tx, model }: Preparation, drafts: Draft[]): Promise<void> {
  for (const field of model.fields.filter(({ list }) => list)) {
    const changes = drafts.filter(isSound).map(({ result }) => result as Change);
    const lacking = changes.filter(({ before }) => before && before[field.name] === undefined);
    await loadLists(
      tx,
      lacking.flatMap(({ before }) => before ?? []),
      [field],
    );
    for (const { before, after } of lacking) if (after) after[field.name] ??= before?.[field.name];
  }
}

/** Runs each hook on the drafts that the hooks before it let through. */
export async function runHooks(preparation: Preparation, tx: Tx, moment: ObjectHook['moment'], drafts: Draft[]) {
  const { model, hooks } = preparation;
  const secrets = model.columns.filter((field) => field.secret);
  const keptElsewhere = model.fields.filter(isKeptElsewhere);
  const setsOthers = (values: Values) => keptElsewhere.some(({ name }) => name in values);
  for (const hook of hooks) {
    if (hook.moment !== moment) continue;
    const due = drafts.filter((draft) => draft.result.kind === hook.kind && isSound(draft));
    if (due.length === 0) continue;
    const results = await hook.run(
      tx,
      due.map(({ result }) => result as Change),
    );
    if (keptElsewhere.length > 0 && results.some((result) => result?.values && setsOthers(result.values)))
      tx.onWrite?.(model);
    for (const [index, result] of secrets.length > 0 ? results.entries() : [])
      if (result?.values) result.values = await hashSecrets(result.values, due[index]?.result.before, secrets);
    due.forEach((draft, index) => {
      takeResult(preparation, draft, results[index]);
    });
  }
}

function takeResult(preparation: Preparation, draft: Draft, result: HookResult | undefined): void {
  if (!result) return;
  const { note, problems, values } = result;
  if (note) draft.notes = [...(draft.notes ?? []), note];
  if (problems) Object.assign(draft, { problems, closed: true });
  if (values) amend(preparation, draft, values);
}
