import type { Pool } from '../db/pool.ts';
import { Refusal } from '../errors.ts';
import type { Actor } from '../records/actor.ts';
import type { Store } from '../records/context.ts';

/** Each download keeps a file on the disk. */
const DOWNLOADS_PER_USER = 16;

const byPool = new WeakMap<Pool, Map<string, number>>();

/** Counts one more download of this user's, and returns the function that ends it. */
export function admitDownload(store: Store, { tenant, userId }: Actor): () => void {
  const downloads = byPool.get(store.pool) ?? new Map<string, number>();
  byPool.set(store.pool, downloads);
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
