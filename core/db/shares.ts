import { shareOf } from '../limits.ts';
import type { Pool } from './pool.ts';

interface Share {
  working: number;
  waiting: Set<() => void>;
}

const byPool = new WeakMap<Pool, Map<string, Share>>();

/** Work of one kind waits beyond its share of the connections, so that other requests never wait for it. */
export async function withinShare<T>(
  pool: Pool,
  kind: string,
  signal: AbortSignal,
  work: () => Promise<T>,
  most = shareOf(pool.options.max),
): Promise<T> {
  const shares = byPool.get(pool) ?? new Map<string, Share>();
  const share = shares.get(kind) ?? { working: 0, waiting: new Set() };
  byPool.set(pool, shares.set(kind, share));
  signal.throwIfAborted();
  if (share.working < most) {
    share.working++;
  } else {
    await new Promise<void>((resolve, reject) => {
      share.waiting.add(resolve);
      signal.addEventListener('abort', () => share.waiting.delete(resolve) && reject(signal.reason), { once: true });
    });
  }
  try {
    return await work();
  } finally {
    const [next] = share.waiting;
    if (next) share.waiting.delete(next);
    else share.working--;
    next?.();
  }
}
