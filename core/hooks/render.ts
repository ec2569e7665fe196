import { Refusal } from '../errors.ts';
import { type RunResult, SandboxLost } from '../logic/run-logic.ts';
import type { Model, Values } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import { txWith } from '../records/tx.ts';
import { type Hook, noteOf, problemOf, runHook } from './hook.ts';

interface Rendering {
  runs: Record<string, unknown>[];
  shared: Record<string, unknown>;
}

function refuseWrite(): never {
  throw new Refusal('forbidden', 'read_only', 'A RENDER hook cannot write. Use an ACCESS hook.');
}

/** Runs a RENDER hook on each record. It may be there to hide something, so when it fails nothing is shown. */
export async function render(
  tx: Tx,
  hook: Hook,
  model: Model,
  rows: readonly Values[],
  rendering: Rendering,
): Promise<RunResult[]> {
  const results = await runHook(txWith(tx, { onWrite: refuseWrite }), hook, { ...rendering, watch: 'object' }).catch(
    (error: unknown): RunResult[] => {
      if (!(error instanceof SandboxLost)) throw error;
      return [{ status: 'failed', message: `The hook "${hook.name}" ran out of time or memory on these records.` }];
    },
  );
  const notes = results.flatMap((result, index) => noteOf(hook, model, rows[index] ?? {}, result) ?? []);
  tx.journal.notes.push(...notes);
  const problem = notes.map(problemOf).find(Boolean);
  if (problem) throw new Refusal('invalid', problem.code, problem.message);
  return results;
}
