import { type Addressed, isOfferedTo } from '../access/audience.ts';
import { tableIn } from '../db/session.ts';
import { type StoredForm, storedForms } from '../forms/stored-forms.ts';
import { modelWithId } from '../models/catalog.ts';
import { can } from '../records/actor.ts';
import type { Tx } from '../records/context.ts';
import { perCatalog } from '../records/feature.ts';
import { addressOf, isLinkType } from './menu-links.ts';
import { MENU, type MenuType } from './menu-model.ts';

interface StoredMenu extends Addressed {
  id: number;
  name: string;
  parent: number | null;
  label: string;
  icon: string | null;
  link: string | null;
  type: MenuType | null;
}

export interface MenuEntry extends Pick<StoredMenu, 'id' | 'name' | 'label' | 'icon'> {
  type: MenuType;
  /** Where it leads. A group leads nowhere. */
  link: string | null;
  form: { id: number; name: string; type: string; model: string | null } | null;
  children: MenuEntry[];
}

const FORM_VIEWS: Record<string, string | undefined> = { WIZARD: '/wizard', DASHBOARD: '/dashboards' };

const menusByParent = perCatalog(async (tx) => {
  const table = tableIn(tx, MENU.name);
  const { rows } = await tx.client.query<StoredMenu>(`select * from ${table} order by "displaySequence", id`);
  return Map.groupBy(rows, ({ parent }) => parent);
});

/** The oldest of a menu's forms that the actor can use. */
function formOf({ actor, catalog }: Tx, menu: StoredMenu, forms: StoredForm[]): MenuEntry['form'] {
  for (const form of forms) {
    if (form.menu !== menu.id || !isOfferedTo(actor, form)) continue;
    const model = modelWithId({ catalog }, form.objectType)?.name ?? null;
    if (model === null || can(actor, 'GET', model)) return { id: form.id, name: form.name, type: form.type, model };
  }
  return null;
}

function isClosedList({ actor, catalog }: Tx, address: string): boolean {
  const [, model = ''] = /^\/records\/(\w+)\/?(?:\?|$)/.exec(address) ?? [];
  return catalog.models.has(model) && !can(actor, 'GET', model);
}

function destinationOf(tx: Tx, menu: StoredMenu, forms: StoredForm[]): Pick<MenuEntry, 'type' | 'link' | 'form'> {
  const { type, link } = menu;
  if (type && isLinkType(type)) {
    const address = addressOf(type, link ?? '');
    return { type, link: address && !isClosedList(tx, address) ? address : null, form: null };
  }
  const form = type === 'MENU_GROUP' ? null : formOf(tx, menu, forms);
  if (!form) return { type: 'MENU_GROUP', link: null, form };
  return { type: 'FORM', link: `${FORM_VIEWS[form.type] ?? '/forms'}/${form.id}`, form };
}

/** The actor's menus, in order, without those that would lead them nowhere. */
export async function menuTree(tx: Tx): Promise<MenuEntry[]> {
  const menus = await menusByParent(tx);
  const forms = await storedForms(tx);
  const below = (parent: number | null): MenuEntry[] =>
    (menus.get(parent) ?? []).flatMap((menu) => {
      if (!isOfferedTo(tx.actor, menu)) return [];
      const { id, name, label, icon } = menu;
      const entry = { id, name, label, icon, ...destinationOf(tx, menu, forms), children: below(id) };
      return entry.link === null && entry.children.length === 0 ? [] : entry;
    });
  return below(null);
}
