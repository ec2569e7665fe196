// Each integration acts as a user of its own, who has no password and starts with no rights.
import { loadActor } from '../access/actors.ts';
import { type Session, tableIn } from '../db/session.ts';
import { queryCount } from '../db/text-query.ts';
import { Refusal } from '../errors.ts';
import { findMatching } from '../filters/search.ts';
import { modelNamed } from '../models/catalog.ts';
import { type Actor, withEveryRight } from '../records/actor.ts';
import type { Change } from '../records/change.ts';
import type { Tx } from '../records/context.ts';
import { refusalFor } from '../records/refusals.ts';
import type { Row } from '../records/row.ts';
import { createRecord, deleteRecord, updateRecord } from '../records/save.ts';
import { attempt, txWith } from '../records/tx.ts';
import { quoted } from '../values/unreadable.ts';
import type { Integration } from './integrations.ts';

export function usernameFor(name: unknown): string {
  return `integration:${name}`;
}

/** A user that records refer to cannot go. It keeps no rights for a later integration of the same name. */
async function removeUser(tx: Tx, { id }: Row): Promise<void> {
  const users = modelNamed(tx.catalog, 'User');
  await updateRecord(tx, users, id, { groups: [] });
  await attempt(tx, () => deleteRecord(tx, users, id)).catch((error: unknown) => {
    if (!(error instanceof Refusal)) throw error;
  });
}

/** Runs after integrations were written. A seed file may have made the user first, to put it into groups. */
export async function keepUsersInStep(own: Tx, changes: Change[]): Promise<void> {
  const tx = txWith(own, { actor: withEveryRight(own.actor) });
  const users = modelNamed(tx.catalog, 'User');
  for (const { before, after } of changes) {
    const username = String((after ?? before)?.username);
    const [user] = await findMatching(tx, users, { conditions: { username } });
    if (!after) {
      if (user && user.password === null) await removeUser(tx, user);
    } else if (!user) {
      const { name, organization } = after;
      await createRecord(tx, users, { username, name, organization, canAccessSubsidiaryData: true });
    } else if (!before && user.password !== null) {
      const message = `The integration needs the username ${quoted(username)}, which a person has. Choose another name.`;
      throw refusalFor([{ column: 'name', code: 'duplicate', message }]);
    } else if (before && before.organization !== after.organization) {
      await updateRecord(tx, users, user.id, { organization: after.organization });
    }
  }
}

/** Refuses if the user has been disabled or deleted. */
export async function actorOf(session: Session, { username }: Integration): Promise<Actor> {
  const id = await queryCount(session, `select min(id) from ${tableIn(session, 'User')} where username = $1`, [
    username,
  ]);
  return loadActor(session, id).catch((error: unknown) => {
    if (!(error instanceof Refusal)) throw error;
    const advice = id ? 'Check that account.' : 'Create it again.';
    throw new Refusal('conflict', 'no_user', `The integration cannot act as the user ${quoted(username)}. ${advice}`);
  });
}
