import type { Pool } from '../db/pool.ts';
import { Refusal } from '../errors.ts';
import type { Actor } from '../records/actor.ts';
import type { Store } from '../records/context.ts';

/** Each download keeps a file on the disk. */
const DOWNLOADS_PER_USER = 16;
const SHARE_OF_CONNECTIONS = 1 / 4;

interface Turns {
  reading: number;
  waiting: Set<() => void>;
  downloads: Map<string, number>;
}

const byPool = new WeakMap<Pool, Turns>();

function turnsOf({ pool }: Store): Turns {
  const turns = byPool.get(pool) ?? { reading: 0, waiting: new Set(), downloads: new Map() };
  byPool.set(pool, turns);
  return turns;
}

/** Exports wait for each other beyond their share of the connections, so that other requests never wait for them. */
export async function inTurn(store: Store, signal: AbortSignal, work: () => Promise<void>): Promise<void> {
  const turns = turnsOf(store);
  signal.throwIfAborted();
  if (turns.reading < store.limits.connections * SHARE_OF_CONNECTIONS) {
    turns.reading++;
  } else {
    await new Promise<void>((resolve, reject) => {
      turns.waiting.add(resolve);
      signal.addEventListener('abort', () => turns.waiting.delete(resolve) && reject(signal.reason), { once: true });
    });
  }
  try {
    await work();
  } finally {
    const [next] = turns.waiting;
    if (next) turns.waiting.delete(next);
    else turns.reading--;
    next?.();
  }
}

/** Counts one more download of this user's, and returns the function that ends it. */
export function admitDownload(store: Store, { tenant, userId }: Actor): () => void {
  const { downloads } = turnsOf(store);
  const user = `${tenant.id}/${userId}`;
  const count = () => downloads.get(user) ?? 0;
  if (count() >= DOWNLOADS_PER_USER) {
    const message = `You have ${DOWNLOADS_PER_USER} exports under way. Let one finish, or cancel it, and try again.`;
    throw new Refusal('throttled', 'too_many_exports', message);
  }
  downloads.set(user, count() + 1);
  return () => {
    if (count() > 1) downloads.set(user, count() - 1);
    else downloads.delete(user);
  };
}
