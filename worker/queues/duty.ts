import type { Queue } from 'bullmq';

/** What a duty may do with its queue. */
type Feedable = Pick<Queue, 'getJobCountByTypes'> & {
  addBulk(jobs: Parameters<Queue['addBulk']>[0]): Promise<unknown>;
  upsertJobScheduler(...args: Parameters<Queue['upsertJobScheduler']>): Promise<unknown>;
};

/** A kind of short job. Its queue may lose everything at any time, because `feed` fills it again. */
export interface Duty {
  queue: string;
  concurrency: number;
  /** The least pause between two calls of `feed`. */
  feedMilliseconds: number;
  feed(queue: Feedable): Promise<void>;
  perform(data: unknown): Promise<void>;
}

/** A job is not kept, so that its id is free again. What came of it is in PostgreSQL or the log. */
export const FORGOTTEN = { removeOnComplete: true, removeOnFail: true };
