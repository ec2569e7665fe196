import { condition, continueAsNew, defineSignal, patched, proxyActivities, setHandler } from '@temporalio/workflow';
import type { ImportActivities, ImportProgress } from '../activities/import.ts';
import type { JobRef } from '../core/jobs/open-jobs.ts';
import { ACTIVITY_OPTIONS } from './activity-options.ts';
import { historyIsLong, withEnding } from './ending.ts';

const { advanceImport, inspectImport, applySegment, orderWaitingRows, finishImport } =
  proxyActivities<ImportActivities>(ACTIVITY_OPTIONS);

/** For the workflows that began with an activity for each step. Inspecting a started import only says where it stands. */
const SINGLE_STEPS = { inspect: inspectImport, pause: inspectImport, apply: applySegment, order: orderWaitingRows };

/**
 * Inspect, apply segments, order and apply the rows that waited, finish. Each activity reads from the import's
 * record where it stands and answers with the next step, so the workflow can start anew at any point.
 */
export async function importWorkflow(job: JobRef): Promise<void> {
  let signalled = false;
  for (const name of ['pause', 'resume', 'cancel']) {
    setHandler(defineSignal(name), () => {
      signalled = true;
    });
  }

  const takesTurns = patched('advance-import');
  let step: ImportProgress = 'inspect';
  const steps = async () => {
    while (step !== 'finish' && step !== 'done') {
      if (step === 'pause') await condition(() => signalled);
      if (historyIsLong()) await continueAsNew<typeof importWorkflow>(job);
      signalled = false;
      step = await (takesTurns ? advanceImport : SINGLE_STEPS[step])(job);
    }
  };
  await withEnding(steps, async (interruption) => {
    if (step !== 'done') await finishImport(job, interruption);
  });
}
