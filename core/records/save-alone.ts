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

/** One write with its hooks, which may read and write anything. If it is rejected, what they wrote goes too. */
export async function saveAlone(writer: Writer, write: Write): Promise<Prepared> {
  let draft: Draft | undefined;
  try {
    await attempt(writer.tx, async () => {
      draft = await writeWithHooks(writer, write);
      if (draft.problems.length > 0 || write.problems) throw REJECTED;
    });
  } catch (error) {
    if (error !== REJECTED) throw error;
  }
  const prepared = preparedFrom(draft as Draft);
  writer.tx.journal.notes.push(...(prepared.notes ?? []));
  return prepared;
}

async function writeWithHooks(writer: Writer, write: Write): Promise<Draft> {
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
  await runHooks(writer, tx, 'after', [draft]);
  return draft;
}
