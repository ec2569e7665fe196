import type { ActivityOptions } from '@temporalio/workflow';

/**
 * An outage is retried for as long as it lasts; an activity itself gives up on any other error.
 * The heartbeat timeout is how long a job stands still after its worker dies.
 */
export const ACTIVITY_OPTIONS: ActivityOptions = {
  startToCloseTimeout: '1 day',
  heartbeatTimeout: '10 seconds',
  retry: { initialInterval: '250 milliseconds', maximumInterval: '10 seconds' },
};
