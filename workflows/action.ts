import { proxyActivities, workflowInfo } from '@temporalio/workflow';
import type { ActionActivities } from '../activities/action.ts';
import type { JobRef } from '../core/jobs/open-jobs.ts';
import { ACTIVITY_OPTIONS } from './activity-options.ts';
import { withEnding } from './ending.ts';
import { sideQueue } from './names.ts';

const { finishAction } = proxyActivities<ActionActivities>(ACTIVITY_OPTIONS);

/** One activity, whose writes commit with the run's final status. A cancelled run is ended in its record alone. */
export async function actionWorkflow(job: JobRef): Promise<void> {
  const taskQueue = sideQueue(workflowInfo().taskQueue, 'actions');
  const { performAction } = proxyActivities<ActionActivities>({ ...ACTIVITY_OPTIONS, taskQueue });
  await withEnding(
    () => performAction(job),
    async (interruption) => {
      if (interruption) await finishAction(job, interruption);
    },
  );
}
