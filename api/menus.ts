import { menuTree } from '../core/menus/menu-tree.ts';
import { transact } from '../core/records/tx.ts';
import { route } from './route.ts';
import { listOf } from './schemas/common.ts';
import { menuJson } from './schemas/settings.ts';

export const menuRoutes = [
  route({
    method: 'get',
    path: '/api/menus',
    operationId: 'listMenus',
    summary: "Gives the caller's menus as a tree",
    answer: listOf(menuJson),
    async handle({ core, actor }) {
      const items = await transact(core, actor, menuTree);
      return { items, total: items.length };
    },
  }),
];
