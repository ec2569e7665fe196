import type { Update } from '../records/change.ts';
import { deletedIds } from '../records/change.ts';
import type { Behaviour } from '../records/context.ts';
import { forgetFailures } from './login-limit.ts';

function setsPassword({ before, after }: Update): boolean {
  return before.password !== after.password;
}

function endsLogins(update: Update): boolean {
  const { enabled, accountLocked, accountExpired, passwordExpired } = update.after;
  return setsPassword(update) || !enabled || Boolean(accountLocked || accountExpired || passwordExpired);
}

/** Keeps tokens in step with their users, whichever route, file or script wrote those. */
export const accountBehaviour: Behaviour = {
  async afterWrite(tx, changes) {
    const updates = changes.filter((change) => change.kind === 'update');
    const loggedOut = updates.filter(endsLogins).map(({ after }) => after.id);
    const deleted = deletedIds(changes);
    const tokensOf = (users: number[]) =>
      tx.db.deleteFrom('_tokens').where((eb) => eb('user', '=', eb.fn.any(eb.val(users))));
    if (loggedOut.length > 0) await tokensOf(loggedOut).where('name', 'is', null).execute();
    if (deleted.length > 0) await tokensOf(deleted).execute();
    await forgetFailures(
      tx,
      updates.filter(setsPassword).map(({ after }) => String(after.username)),
    );
  },
};
