import { deletedIds } from '../records/change.ts';
import type { Feature } from '../records/context.ts';

export const NOTIFICATIONS: Feature = {
  behaviours: {
    User: {
      async afterWrite({ db }, changes) {
        const deleted = deletedIds(changes);
        if (deleted.length === 0) return;
        await db
          .deleteFrom('_messages')
          .where((eb) => eb('user', '=', eb.fn.any(eb.val(deleted))))
          .execute();
      },
    },
  },
};
