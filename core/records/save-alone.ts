import { StaleRead } from '../db/sql-states.ts';
import type { Problem } from '../errors.ts';
import type { Prepared, Write } from './change.ts';
import { type Draft, isSound } from './draft.ts';
import { checkedDrafts, preparedFrom } from './prepare.ts';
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
  let draft: Draft | undefined;
  try {
    await attempt(writer.tx, async () => {
      draft = await writeWithHooks(writer, write, later);
      if (draft.problems.length > 0 || write.problems) throw REJECTED;
    });
  } catch (error) {
    if (error !== REJECTED) throw error;
  }
  const prepared = preparedFrom(draft as Draft);
  writer.tx.journal.notes.push(...(prepared.notes ?? []));
  return prepared;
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
