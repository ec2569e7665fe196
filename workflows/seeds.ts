import { continueAsNew, executeChild, isCancellation, proxyActivities, sleep } from '@temporalio/workflow';
import type { SeedActivities } from '../activities/seeds.ts';
import type { JobRef } from '../core/jobs/open-jobs.ts';
import { ACTIVITY_OPTIONS } from './activity-options.ts';
import { historyIsLong, withEnding } from './ending.ts';
import { importWorkflow } from './import.ts';
import { workflowId } from './names.ts';

const { nextSeedStep, finishSeeds } = proxyActivities<SeedActivities>(ACTIVITY_OPTIONS);

/** Whether the child ran to its end. It may have failed, or the sweep may have started it first; its record tells. */
async function runImport(job: JobRef): Promise<boolean> {
  try {
    await executeChild(importWorkflow, {
      workflowId: workflowId('import', job),
      args: [job],
      parentClosePolicy: 'ABANDON',
    });
    return true;
  } catch (error) {
    if (isCancellation(error)) throw error;
    return false;
  }
}

/** Loads a seed package: a child import for each file that has changed, in the order of their dependencies. */
export async function seedsWorkflow(job: JobRef): Promise<void> {
  const steps = async () => {
    for (let step = await nextSeedStep(job); step !== 'finish'; step = await nextSeedStep(job)) {
      if (step === 'wait' || !(await runImport({ tenant: job.tenant, id: step.import }))) await sleep('1 second');
      if (historyIsLong()) await continueAsNew<typeof seedsWorkflow>(job);
    }
  };
  await withEnding(steps, (interruption) => finishSeeds(job, interruption));
}
