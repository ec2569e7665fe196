import { CancellationScope, ContinueAsNew, isCancellation, workflowInfo } from '@temporalio/workflow';

const MOST_EVENTS = 4000;

export function historyIsLong(): boolean {
  return workflowInfo().historyLength > MOST_EVENTS;
}

/** Runs a job's steps, and sees to it that its record gets a final status however they end. */
export async function withEnding(
  steps: () => Promise<void>,
  finish: (interruption?: string) => Promise<void>,
): Promise<void> {
  try {
    await steps();
  } catch (error) {
    if (error instanceof ContinueAsNew) throw error;
    const interruption = isCancellation(error)
      ? 'The job was cancelled in Temporal.'
      : 'The job stopped on an internal error. The server log has the cause.';
    await CancellationScope.nonCancellable(() => finish(interruption));
    throw error;
  }
  await CancellationScope.nonCancellable(() => finish());
}
