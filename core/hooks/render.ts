import { Refusal } from '../errors.ts';
import { type RunResult, readingOnly, SandboxLost } from '../logic/run-logic.ts';
import type { Model, Values } from '../models/model.ts';
import type { Tx } from '../records/context.ts';
import { isObject } from '../values/exact-json.ts';
import { type Hook, noteOf, problemOf, runHook } from './hook.ts';

interface Rendering {
  runs: Record<string, unknown>[];
  shared: Record<string, unknown>;
}

interface Rendered extends RunResult {
  returned?: Record<string, unknown>;
}

/** A hook returns `{ result }`, or the object, or nothing after changing the object. */
function unwrapped(hook: Hook, run: RunResult): Rendered {
  const { value } = run;
  if (value === undefined || value === null) return run;
  const returned = isObject(value) && 'result' in value && !('id' in value) ? value.result : value;
  if (isObject(returned)) return { ...run, returned };
  const message = `The hook "${hook.name}" must return { result: { … } }, the object, or nothing.`;
  return { ...run, status: 'failed', message };
}

/** Runs a RENDER hook on each record. It may be there to hide something, so when it fails nothing is shown. */
export async function render(
  tx: Tx,
  hook: Hook,
  model: Model,
  rows: readonly Values[],
  rendering: Rendering,
): Promise<Rendered[]> {
  const reading = readingOnly(tx, 'A RENDER hook cannot write. Use an ACCESS hook.');
  const runs = await runHook(reading, hook, { ...rendering, watch: 'object' }).catch((error: unknown): RunResult[] => {
    if (!(error instanceof SandboxLost)) throw error;
    return [{ status: 'failed', message: `The hook "${hook.name}" ran out of time or memory on these records.` }];
  });
  const results = runs.map((run) => unwrapped(hook, run));
  const notes = results.flatMap((result, index) => noteOf(hook, model, rows[index] ?? {}, result) ?? []);
  tx.journal.notes.push(...notes);
  const problem = notes.map(problemOf).find(Boolean);
  if (problem) throw new Refusal('invalid', problem.code, problem.message);
  return results;
}
