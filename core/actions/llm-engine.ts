import { withSession } from '../db/session.ts';
import { Refusal } from '../errors.ts';
import { askModel, type Turn } from '../logic/ask-model.ts';
import { fillPlaceholders, type Replacements } from '../logic/placeholders.ts';
import { runOutside } from './outside-engine.ts';
import { loadRun } from './run-record.ts';
import type { LogicTask } from './scene.ts';

/** With both, the prompt is the standing instruction and the code is the question. Either alone is the question. */
function openingTurns({ logic }: LogicTask, replacements: Replacements): Turn[] {
  const texts = [logic.prompt ?? '', logic.code].filter((text) => text.trim());
  if (texts.length === 0)
    throw new Refusal('invalid', 'no_prompt', `The logic "${logic.name}" needs a prompt, code or both.`);
  return texts.map((text, index) => ({
    role: index < texts.length - 1 ? 'system' : 'user',
    content: fillPlaceholders(text, replacements),
  }));
}

async function turnsFor(task: LogicTask, replacements: Replacements): Promise<Turn[]> {
  const { core, tenant, run } = task.attempt;
  const { tuningOf, instruction } = run;
  if (instruction === null) return openingTurns(task, replacements);
  const earlier =
    tuningOf === null ? undefined : await withSession(core.pool, tenant, (session) => loadRun(session, tuningOf));
  if (!earlier?.conversation)
    throw new Refusal('conflict', 'not_tunable', 'The run to tune has no conversation. Run the action afresh.');
  return [...JSON.parse(earlier.conversation), { role: 'user', content: instruction }];
}

export function performLlm(task: LogicTask): Promise<void> {
  const { attempt } = task;
  return runOutside(task, async (replacements, signal) => {
    const { llm } = attempt.core.settings;
    if (!llm)
      throw new Refusal(
        'unavailable',
        'no_llm',
        'This server has no language model. The operator can set MILLRACE_LLM_URL.',
      );
    const turns = await turnsFor(task, replacements);
    const { text, cutBy } = await askModel(llm, turns, { signal, deadline: task.deadline, log: attempt.log });
    const warning = cutBy && `The language model did not finish its answer (${cutBy}).`;
    if (task.logic.postLogic !== null && warning) attempt.log(warning);
    const output = { stdout: text, stderr: '', exitCode: 0, warning };
    const conversation = [...turns, { role: 'assistant', content: text }].map((turn) => ({
      ...turn,
      content: attempt.masked(turn.content),
    }));
    await attempt.keep({ output: JSON.stringify(output), conversation: JSON.stringify(conversation) });
    return output;
  });
}
