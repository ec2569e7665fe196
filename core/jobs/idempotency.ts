import { lock } from '../db/locks.ts';
import type { Session } from '../db/session.ts';
import { Refusal } from '../errors.ts';
import type { Actor } from '../records/actor.ts';

interface Lookup<Job> {
  /** What the job is called in a message. */
  noun: string;
  find(key: string): Promise<Job | undefined>;
  isSameRequest(earlier: Job): boolean;
}

/** The job that this user already made under an Idempotency-Key. Holds the key until the transaction ends. */
export async function earlierJob<Job extends { id: number }>(
  session: Session,
  actor: Actor,
  key: string | undefined,
  { noun, find, isSameRequest }: Lookup<Job>,
): Promise<Job | undefined> {
  if (key === undefined) return undefined;
  await lock(session, `idempotency/${actor.tenant.id}/${actor.userId}/${key}`);
  const earlier = await find(key);
  if (!earlier || isSameRequest(earlier)) return earlier;
  const message = `This Idempotency-Key was used for ${noun} ${earlier.id}, a different request.`;
  throw new Refusal('invalid', 'idempotency_key_reused', message);
}
