import type { Location } from 'react-router';
import type { PageOf } from '../http/api.ts';
import { useGet } from '../http/queries.ts';

export interface MenuEntry {
  id: number;
  label: string;
  icon: string | null;
  type: 'MENU_GROUP' | 'FORM' | 'INTERNAL_LINK' | 'EXTERNAL_LINK';
  link: string | null;
  form: { id: number } | null;
  children: MenuEntry[];
}

export const useMenus = () => useGet<PageOf<MenuEntry>>('/api/menus');

/** The way from the top to each entry. */
function trailsTo(entries: MenuEntry[]): MenuEntry[][] {
  return entries.flatMap((entry) => [[entry], ...trailsTo(entry.children).map((trail) => [entry, ...trail])]);
}

/** How well an entry fits a view: not at all for 0, and else the more of its address it names, the better. */
function fitOf({ type, link, form }: MenuEntry, { pathname, search }: Location): number {
  const here = new URLSearchParams(search);
  if (form && here.get('from') === String(form.id)) return Number.MAX_SAFE_INTEGER;
  if (type === 'EXTERNAL_LINK' || !link?.startsWith('/')) return 0;
  const there = new URL(link, location.origin);
  const isBelow = pathname === there.pathname || pathname.startsWith(`${there.pathname}/`);
  return isBelow && [...there.searchParams].every(([name, value]) => here.get(name) === value) ? link.length : 0;
}

/** The entry that a view belongs to, after the groups that it is in. Empty if there is none. */
export function currentTrail(entries: MenuEntry[], view: Location): MenuEntry[] {
  const score = (trail: MenuEntry[]) => fitOf(trail.at(-1) as MenuEntry, view);
  const fitting = trailsTo(entries).filter((trail) => score(trail) > 0);
  return fitting.sort((a, b) => score(b) - score(a))[0] ?? [];
}
