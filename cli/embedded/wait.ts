import { setTimeout as sleep } from 'node:timers/promises';

/** Whether the condition came true in time. */
export async function waitUntil(condition: () => boolean | Promise<boolean>, timeoutMs: number): Promise<boolean> {
  const deadline = performance.now() + timeoutMs;
  while (!(await condition())) {
    if (performance.now() >= deadline) return false;
    // Uneven, so that two processes that collide over a lock do not keep colliding.
    await sleep(15 + Math.random() * 20);
  }
  return true;
}
