import type { Problem } from '../errors.ts';
import type { Field, Model, Values } from '../models/model.ts';
import { can, denial, type Method } from './actor.ts';
import { type Change, type Prepared, recordOf, type Write } from './change.ts';
import type { Tx } from './context.ts';
import { type Draft, draftOf, isSound } from './draft.ts';
import { ownWarning } from './journal.ts';
import type { Preparation } from './preparation.ts';
import { aheadOfWrites, completeLists, runHooks } from './run-hooks.ts';
import { hashSecrets } from './secrets.ts';

const METHODS: Record<Write['kind'], Method> = { create: 'POST', update: 'PUT', delete: 'DELETE' };

/**
 * Everything but the writing, for writes that do not depend on each other. It stores nothing, so a caller
 * may throw results away. After-hooks run here too: one that can tell the difference throws `NeedsRowOrder`.
 * `ahead` is how many more records the caller may go on to create.
 */
export async function prepare(preparation: Preparation, writes: readonly Write[], ahead = 0): Promise<Prepared[]> {
  const hookTx = aheadOfWrites(preparation.tx, preparation.model);
  const drafts = await checkedDrafts(preparation, hookTx, writes, ahead);
  await runHooks(preparation, hookTx, 'after', drafts);
  return drafts.map(preparedFrom);
}

/** Rights, defaults, before-hooks, base rules, custom rules, and ids for the records that pass. */
export async function checkedDrafts(preparation: Preparation, hookTx: Tx, writes: readonly Write[], ahead = 0) {
  const drafts = (await withSecretsHashed(preparation.model, writes)).map((write) => admit(preparation, write));
  if (preparation.hooks.length > 0) {
    await completeLists(preparation, drafts);
    await runHooks(preparation, hookTx, 'before', drafts);
  }
  for (const draft of drafts) if (!draft.closed) check(preparation, draft);
  const created = drafts.filter((draft) => draft.result.kind === 'create' && isSound(draft));
  await preparation.ids.reserve(created.length, ahead);
  for (const { result } of created) recordOf(result as Change).id = preparation.ids.take();
  return drafts;
}

export function preparedFrom({ write, result, problems, notes }: Draft): Prepared {
  if (problems.length === 0 && !write.problems) return notes ? Object.assign(result, { notes }) : result;
  if (problems[0]?.code === 'forbidden' && problems[0].column === null) return { kind: 'rejected', problems, notes };
  const known = new Set(write.problems?.map(({ column }) => column));
  return {
    kind: 'rejected',
    problems: [...(write.problems ?? []), ...problems.filter(({ column }) => !known.has(column))],
    notes,
  };
}

function withSecretsHashed(model: Model, writes: readonly Write[]): Promise<Write[]> | readonly Write[] {
  const secrets = model.columns.filter((field) => field.secret);
  if (secrets.length === 0) return writes;
  return Promise.all(
    writes.map(async (write) => {
      if (write.kind === 'delete') return write;
      return {
        ...write,
        values: await hashSecrets(write.values, write.kind === 'update' ? write.before : undefined, secrets),
      };
    }),
  );
}

/** What can be told from the caller's own values, before any hook has run. */
function admit(preparation: Preparation, write: Write): Draft {
  const { tx, model } = preparation;
  const draft = draftOf(preparation, write);
  // Telling that a row changes nothing reveals the record, which is reading it.
  const isHarmless = draft.result.kind === 'unchanged' && can(tx.actor, 'GET', model.name);
  if (!isHarmless && !can(tx.actor, METHODS[write.kind], model.name)) {
    const message = denial(METHODS[write.kind], model.name);
    return { ...draft, closed: true, problems: [{ column: null, code: 'forbidden', message }] };
  }
  if (draft.result.kind === 'update') checkEditable(draft.result.fields, draft.problems);
  return draft;
}

function check({ tx, model, behaviours, hooks }: Preparation, draft: Draft): void {
  const { write, result, problems } = draft;
  if (result.kind === 'unchanged') return;
  const wasSound = isSound(draft);
  const found: Problem[] = [];
  // A hook may keep a tenant's read-only field up to date, but not rename a built-in record.
  if (wasSound && model.builtIn && result.kind === 'update') checkEditable(result.fields, found);
  if (result.after) checkRequired(model, result.after, found);
  for (const { validate } of behaviours) if (validate) found.push(...validate(result, write, tx));
  if (found.length > 0) {
    // Hooks do not run on a faulty write, so a field that it leaves out may be one that they would have filled.
    const missedHooks = !wasSound && hooks.some(({ moment, kind }) => moment === 'before' && kind === write.kind);
    const isGiven = ({ column }: Problem) => write.kind !== 'delete' && write.values[column ?? ''] !== undefined;
    problems.push(...(missedHooks ? found.filter(isGiven) : found));
  }
  for (const { check } of behaviours) if (check && isSound(draft)) problems.push(...check(write, result.after, tx));
  if (!model.builtIn || !isSound(draft)) return;
  const warnings = behaviours.flatMap(({ warn }) => warn?.(result) ?? []);
  if (warnings.length > 0)
    draft.notes = [...(draft.notes ?? []), ...warnings.map((each) => ownWarning(model.name, each))];
}

function checkEditable(changed: Field[], problems: Problem[]): void {
  for (const { name, label, editable } of changed) {
    if (!editable)
      problems.push({ column: name, code: 'not_editable', message: `${label} cannot change once the record exists.` });
  }
}

export function checkRequired(model: Model, after: Values, problems: Problem[]): void {
  for (const { name, label, nullable } of model.fields) {
    if (nullable) continue;
    const value = after[name];
    if (value === null || (Array.isArray(value) && value.length === 0)) {
      problems.push({ column: name, code: 'required', message: `${label} is required.` });
    }
  }
}
