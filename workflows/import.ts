import { condition, continueAsNew, defineSignal, proxyActivities, setHandler } from '@temporalio/workflow';
import type { ImportActivities } from '../activities/import.ts';
import type { ImportStep } from '../core/imports/apply/segment.ts';
import type { JobRef } from '../core/jobs/open-jobs.ts';
import { ACTIVITY_OPTIONS } from './activity-options.ts';
import { historyIsLong, withEnding } from './ending.ts';

const { inspectImport, applySegment, orderWaitingRows, finishImport } =
  proxyActivities<ImportActivities>(ACTIVITY_OPTIONS);

/** After a pause, inspecting an import that has started only says where it stands. */
const STEPS = { inspect: inspectImport, pause: inspectImport, apply: applySegment, order: orderWaitingRows };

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

  const steps = async () => {
    let step: ImportStep = 'inspect';
    while (step !== 'finish') {
      if (step === 'pause') await condition(() => signalled);
      if (historyIsLong()) await continueAsNew<typeof importWorkflow>(job);
      signalled = false;
      step = await STEPS[step](job);
    }
  };
  await withEnding(steps, (interruption) => finishImport(job, interruption));
}
