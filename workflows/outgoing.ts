import {
  condition,
  continueAsNew,
  defineSignal,
  proxyActivities,
  setHandler,
  workflowInfo,
} from '@temporalio/workflow';
import type { OutgoingActivities } from '../activities/outgoing.ts';
import type { JobRef } from '../core/jobs/open-jobs.ts';
import { ACTIVITY_OPTIONS } from './activity-options.ts';
import { historyIsLong } from './ending.ts';
import { sideQueue } from './names.ts';

/**
 * One for each outgoing integration that has events. Its activity sends batches of them for up to half a minute, and
 * says how long it is until the next is due. So the history grows with time, not with the number of events.
 */
export async function outgoingWorkflow(job: JobRef): Promise<void> {
  const taskQueue = sideQueue(workflowInfo().taskQueue, 'webhooks');
  const { sendDue } = proxyActivities<OutgoingActivities>({ ...ACTIVITY_OPTIONS, taskQueue });
  let isCalled = false;
  setHandler(defineSignal('resume'), () => {
    isCalled = true;
  });
  for (;;) {
    isCalled = false;
    const milliseconds = await sendDue(job);
    if (milliseconds === null && !isCalled) return;
    if (historyIsLong()) await continueAsNew<typeof outgoingWorkflow>(job);
    if (milliseconds) await condition(() => isCalled, milliseconds);
  }
}
