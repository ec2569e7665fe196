import { settingOf } from '../limits.ts';
import { commandFrom } from '../logic/command-line.ts';
import { type CommandOutput, listedProgram, runCommand } from '../logic/run-command.ts';
import { failure } from './outcome.ts';
import { runOutside } from './outside-engine.ts';
import { Failed, type LogicTask } from './scene.ts';

const CUT_OFF =
  'The command was cut off when Millrace stopped, so how much of its work it did is not known. ' +
  'It was not started again. Check its effects before you run it again.';

function warningFor({ exitCode, signal, isCut }: CommandOutput): string | undefined {
  const warnings = [
    signal && `The command was ended by ${signal}.`,
    exitCode && `The command ended with exit code ${exitCode}.`,
    isCut && `Its output was longer than ${settingOf('commandOutputBytes')} allows, and the rest was left out.`,
  ];
  return warnings.filter(Boolean).join(' ') || undefined;
}

/** At most once: the start is on record before the command runs, and a start without an output is never repeated. */
export async function performCommand(task: LogicTask): Promise<void> {
  const { attempt, logic } = task;
  const { core, run } = attempt;
  if (run.commandStarted && run.output === null) throw new Failed(failure(CUT_OFF));
  await runOutside(task, async (replacements, signal) => {
    const { program, args } = commandFrom(logic.code, replacements);
    const file = await listedProgram(core.settings, program);
    signal.throwIfAborted();
    await attempt.keep({ commandStarted: true });
    const result = await runCommand(file, args, { mostBytes: core.limits.commandOutputBytes, signal });
    const { stdout, stderr, exitCode } = result;
    if (stderr) attempt.log(stderr.replace(/\r?\n$/, ''));
    if (exitCode === null) signal.throwIfAborted();
    const output = { stdout, stderr, exitCode, warning: warningFor(result) };
    // A post-logic decides the status, but must not hide that it saw only part of the output.
    if (logic.postLogic !== null && output.warning) attempt.log(output.warning);
    await attempt.keep({ output: JSON.stringify(output) });
    return output;
  });
}
