import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { Queue, Worker } from 'bullmq';
import { log } from '../../core/log.ts';
import type { Backend } from './backends.ts';
import type { Duty } from './duty.ts';

const CLOSING_MILLISECONDS = 1000;
/** With many tenants, looking for work still takes only a small share of the time. */
const PAUSE_PER_FEED = 10;

function open({ connection, factory }: Backend, duty: Duty, fail: (error: unknown) => void) {
  const queue = new Queue(duty.queue, { connection, streams: { events: { maxLen: 100 } } }, factory);
  const options = { connection, concurrency: duty.concurrency, autorun: false };
  const worker = new Worker(duty.queue, ({ data }) => duty.perform(data), options, factory);
  queue.on('error', fail);
  worker.on('error', fail);
  worker.on('failed', (_job, error) => log.warn({ queue: duty.queue, error: String(error) }, 'a short job failed'));
  return { queue, worker };
}

/**
 * Works on the queues until `stop` aborts, and throws at their first error, having closed them. BullMQ does not get over
 * every outage by itself: it remembers a failed first connection for good, and repeats most failed fetches without a pause.
 * `drain` waits for the jobs in hand.
 */
export async function serveDuties(
  backend: Backend,
  duties: Duty[],
  stop: AbortSignal,
  drain: () => Promise<unknown>,
): Promise<void> {
  const broken = new AbortController();
  const fail = (error: unknown) => broken.abort(error);
  const signal = AbortSignal.any([stop, broken.signal]);
  const ended = signal.aborted ? undefined : once(signal, 'abort');
  const opened: ReturnType<typeof open>[] = [];
  const serve = async (duty: Duty) => {
    signal.throwIfAborted();
    const { queue, worker } = open(backend, duty, fail);
    opened.push({ queue, worker });
    await Promise.all([queue.waitUntilReady(), worker.waitUntilReady()]);
    worker.run().catch(fail);
    for (;;) {
      const start = performance.now();
      await duty.feed(queue);
      const pause = Math.min((performance.now() - start) * PAUSE_PER_FEED, duty.feedMilliseconds * PAUSE_PER_FEED);
      await setTimeout(Math.max(duty.feedMilliseconds, pause), undefined, { signal });
    }
  };
  backend
    .prepare()
    .then(() => Promise.all(duties.map(serve)))
    .catch(fail);
  await ended;

  // A gentle close hands back the jobs in hand, which would else wait until BullMQ finds them stalled.
  const closing = opened.flatMap(({ queue, worker }) => [worker.close(!stop.aborted), queue.close()]);
  const closed = Promise.allSettled(closing).then(() => backend.close());
  if (stop.aborted) await drain();
  await Promise.race([closed.catch(() => {}), setTimeout(CLOSING_MILLISECONDS, undefined, { ref: false })]);
  if (!stop.aborted) throw broken.signal.reason;
}
