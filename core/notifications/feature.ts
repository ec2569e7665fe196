import type { Feature } from '../records/context.ts';

export const NOTIFICATIONS: Feature = {
  behaviours: {
    User: {
      async afterWrite({ db }, changes) {
        const deleted = changes.flatMap(({ kind, before }) => (kind === 'delete' ? before.id : []));
        if (deleted.length === 0) return;
        await db
          .deleteFrom('_messages')
          .where((eb) => eb('user', '=', eb.fn.any(eb.val(deleted))))
          .execute();
      },
    },
  },
};
