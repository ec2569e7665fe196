import { StaleRead } from '../db/sql-states.ts';
import type { Problem } from '../errors.ts';
import type { Field } from '../models/model.ts';
import type { Prepared, Write } from './change.ts';
import type { Tx } from './context.ts';
import { type Draft, isSound } from './draft.ts';
import { findRows, loadLists } from './find.ts';
import { isKeptElsewhere } from './other-sides.ts';
import { checkedDrafts, prepare, preparedFrom } from './prepare.ts';
import { runHooks } from './run-hooks.ts';
import { attempt, txWith } from './tx.ts';
import { type Writer, writeEach } from './write.ts';

const REJECTED = Symbol('rejected');

const CHANGED_BY_HOOK: Problem = {
  column: null,
  code: 'hook_conflict',
  message:
    'A before-hook saved the record that it was running for. It should set the fields on its own variable, or be an after-hook.',
};

/** Runs a write's after-hooks, and gives what they have against it. The caller then undoes the write. */
export type AfterHooks = () => Promise<Problem[]>;

/**
 * One write with its hooks, which may read and write anything. If it is rejected, what they wrote goes too.
 * With `later`, its after-hooks are added to that list instead of being run.
 */
export async function saveAlone(writer: Writer, write: Write, later?: AfterHooks[]): Promise<Prepared> {
  const draft = await keptIf(
    writer.tx,
    () => writeWithHooks(writer, write, later),
    ({ problems }) => problems.length === 0 && !write.problems,
  );
  const prepared = preparedFrom(draft);
  writer.tx.journal.notes.push(...(prepared.notes ?? []));
  return prepared;
}

/** Gives the result of `work` either way, but undoes all that it wrote unless the result is good. */
export async function keptIf<T>(tx: Tx, work: () => Promise<T>, isGood: (result: T) => boolean): Promise<T> {
  let result: T | undefined;
  try {
    await attempt(tx, async () => {
      result = await work();
      if (!isGood(result)) throw REJECTED;
    });
  } catch (error) {
    if (error !== REJECTED) throw error;
  }
  return result as T;
}

export type UpdateWrite = Extract<Write, { kind: 'update' }>;

/** Updates distinct records, all or none. If one is rejected, that is the only result. */
export async function updateTogether(
  writer: Writer,
  updates: UpdateWrite[],
  later?: AfterHooks[],
): Promise<Prepared[]> {
  const lists = writer.model.fields.filter(({ name, list }) => list && updates[0]?.before[name] !== undefined);
  const inOrder = writer.hooks.length > 0 || lists.some(isKeptElsewhere);
  const rejected = (all: Prepared[]) => all.find(({ kind }) => kind === 'rejected');
  const all = await keptIf(
    writer.tx,
    () => (inOrder ? updateInOrder(writer, updates, lists, later) : updateAtOnce(writer, updates)),
    (results) => !rejected(results),
  );
  const refused = rejected(all);
  return refused ? [refused] : all;
}

async function updateAtOnce(writer: Writer, updates: UpdateWrite[]): Promise<Prepared[]> {
  const all = await prepare(writer, updates);
  if (all.some(({ kind }) => kind === 'rejected')) return all;
  const changes = all.filter((each) => each.kind === 'update');
  const [problems] = (await writeEach(writer, changes)).values();
  return problems ? [{ kind: 'rejected', problems }] : all;
}

/** Saving one record may change or delete the next, so each is read again before its turn. */
async function updateInOrder(writer: Writer, updates: UpdateWrite[], lists: Field[], later?: AfterHooks[]) {
  const all: Prepared[] = [];
  for (const update of updates) {
    const [before] = await findRows(writer.tx, writer.model, [update.before.id]);
    if (!before) continue;
    await loadLists(writer.tx, [before], lists);
    all.push(await saveAlone(writer, { ...update, before }, later));
    if (all.at(-1)?.kind === 'rejected') break;
  }
  return all;
}

async function writeWithHooks(writer: Writer, write: Write, later?: AfterHooks[]): Promise<Draft> {
  const { tx } = writer;
  let hooksWrote = false;
  const hookTx = txWith(tx, {
    onWrite(model) {
      hooksWrote = true;
      tx.onWrite?.(model);
    },
  });
  const [draft] = (await checkedDrafts(writer, hookTx, [write])) as [Draft];
  if (draft.result.kind === 'unchanged' || !isSound(draft)) return draft;
  try {
    draft.problems = (await writeEach(writer, [draft.result])).get(draft.result) ?? [];
  } catch (error) {
    if (!(error instanceof StaleRead && hooksWrote)) throw error;
    draft.problems = [CHANGED_BY_HOOK];
  }
  if (!later) await runHooks(writer, tx, 'after', [draft]);
  else if (isSound(draft)) {
    later.push(async () => {
      const written: Draft = { ...draft, notes: undefined };
      await runHooks(writer, tx, 'after', [written]);
      tx.journal.notes.push(...(written.notes ?? []));
      return written.problems;
    });
  }
  return draft;
}
