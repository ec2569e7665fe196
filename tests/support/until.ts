import { setTimeout as sleep } from 'node:timers/promises';

const PATIENCE_MILLISECONDS = 120_000;

/** Some waits last as long as a heartbeat's timeout, and asking often all that time would slow what is waited for. */
const pauseAfter = (waited) => Math.min(Math.max(40, waited / 5), 500);

/** The first truthy answer. An error counts as "not yet", since any server may be down. */
export async function until(what, ask) {
  let cause: unknown;
  const start = Date.now();
  for (; Date.now() - start < PATIENCE_MILLISECONDS; await sleep(pauseAfter(Date.now() - start))) {
    try {
      const answer = await ask();
      if (answer) return answer;
    } catch (error) {
      cause = error;
    }
  }
  throw new Error(`Gave up waiting until ${what}`, { cause });
}
