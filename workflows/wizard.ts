import {
  allHandlersFinished,
  condition,
  continueAsNew,
  defineSignal,
  defineUpdate,
  proxyActivities,
  setHandler,
} from '@temporalio/workflow';
import type { WizardActivities } from '../activities/wizard.ts';
import type { JobRef } from '../core/jobs/open-jobs.ts';
import { ACTIVITY_OPTIONS } from './activity-options.ts';
import { historyIsLong, withEnding } from './ending.ts';
import { STEP_UPDATE } from './names.ts';

const { advanceWizard, finishWizard } = proxyActivities<WizardActivities>(ACTIVITY_OPTIONS);

/**
 * Sleeps until a step is submitted or the run's idle time is up, and then takes a turn: one activity, which reads
 * from the run's record what is due. So turns never overlap, one too many does no harm, and the workflow can start
 * anew at any point.
 */
export async function wizardWorkflow(job: JobRef): Promise<void> {
  let [begun, done, isDue] = [0, 0, false];
  setHandler(defineUpdate(STEP_UPDATE), async () => {
    // A turn that is under way may have read the record before this step was stored.
    const turn = begun + 1;
    isDue = true;
    await condition(() => done >= turn);
  });
  // An update is lost unless a worker accepts it while its caller waits. The outbox sends this, which needs no worker.
  setHandler(defineSignal('resume'), () => {
    isDue = true;
  });

  const turns = async () => {
    for (;;) {
      isDue = false;
      begun++;
      const milliseconds = await advanceWizard(job);
      done = begun;
      if (milliseconds === null) return;
      if (historyIsLong()) {
        await condition(() => isDue || allHandlersFinished());
        if (!isDue) await continueAsNew<typeof wizardWorkflow>(job);
      }
      await condition(() => isDue, milliseconds);
    }
  };
  await withEnding(turns, async (interruption) => {
    if (interruption) await finishWizard(job, interruption);
    done = Number.POSITIVE_INFINITY;
    await condition(allHandlersFinished);
  });
}
