import { menuTree } from '../core/menus/menu-tree.ts';
import { transact } from '../core/records/tx.ts';
import { route } from './route.ts';

export const menuRoutes = [
  route({
    method: 'get',
    path: '/api/menus',
    summary: "Gives the caller's menus as a tree",
    async handle({ core, actor }) {
      const items = await transact(core, actor, menuTree);
      return { items, total: items.length };
    },
  }),
];
