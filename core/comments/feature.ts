import { deletedIds } from '../records/change.ts';
import type { Feature } from '../records/context.ts';

export const COMMENTS: Feature = {
  behaviours: {
    DomainClass: {
      async afterWrite(tx, changes) {
        const deleted = deletedIds(changes);
        if (deleted.length > 0) await tx.db.deleteFrom('_comments').where('model', 'in', deleted).execute();
      },
    },
  },
};
