import {
  AppstoreOutlined,
  CloudUploadOutlined,
  ExportOutlined,
  HistoryOutlined,
  HomeOutlined,
  SolutionOutlined,
  TableOutlined,
} from '@ant-design/icons';
import { Menu, type MenuProps } from 'antd';
import { type ReactNode, useState } from 'react';
import { Link, useLocation } from 'react-router';
import { path } from '../http/api.ts';
import { type ModelSummary, useModels } from '../http/models.ts';
import { NamedIcon } from '../parts/named-icon.tsx';
import { currentTrail, type MenuEntry, useMenus } from './menus.ts';

type Item = NonNullable<MenuProps['items']>[number];

const SECTIONS: [views: RegExp, entry: string][] = [
  [/^\/(dashboards\b|$)/, '/'],
  [/^\/wizard/, '/wizards'],
  [/^\/(jobs|imports|seed-packages|action-runs|deliveries|integrations)\b/, '/jobs'],
  [/^\/records\b/, '/records'],
];

/** Paths of this server that are no views of the console. */
const BESIDE_THE_CONSOLE = /^\/(api|webhook|healthz|metrics)\b/;

const keyOf = ({ id }: MenuEntry) => `menu/${id}`;
const listOf = ({ name }: ModelSummary) => path`/records/${name}`;
const mark = (key: string, current: string) => (key === current ? ('page' as const) : undefined);

function MenuLink({ menu, to, current }: { menu: MenuEntry; to: string; current: string }) {
  if (menu.type === 'EXTERNAL_LINK') {
    return (
      <a href={to} target="_blank" rel="noreferrer">
        {menu.label} <ExportOutlined aria-label="opens in a new tab" className="leaves" />
      </a>
    );
  }
  return (
    <Link to={to} reloadDocument={BESIDE_THE_CONSOLE.test(to)} aria-current={mark(keyOf(menu), current)}>
      {menu.label}
    </Link>
  );
}

/** A menu that has both a link and children is a group, with its own link first. */
function menuItem(menu: MenuEntry, current: string): Item {
  const { link, label, children } = menu;
  const icon = menu.icon ? <NamedIcon name={menu.icon} /> : undefined;
  const own = link
    ? [{ key: keyOf(menu), icon, title: label, label: <MenuLink menu={menu} to={link} current={current} /> }]
    : [];
  if (children.length === 0) return own[0] ?? null;
  return {
    key: `${keyOf(menu)}/group`,
    icon,
    label,
    children: [...own, ...children.map((child) => menuItem(child, current))],
  };
}

/** The top groups and those around the current entry are open, until the user says otherwise. */
function useOpenGroups(menus: MenuEntry[], trail: MenuEntry[]) {
  const usual = [...menus, ...trail].map((menu) => `${keyOf(menu)}/group`);
  const [chosen, setChosen] = useState<Record<string, boolean>>({});
  const openKeys = [...new Set([...usual, ...Object.keys(chosen)])].filter((key) => chosen[key] !== false);
  const onOpenChange = (keys: string[]) => {
    const toggled = [...keys, ...openKeys].filter((key) => keys.includes(key) !== openKeys.includes(key));
    setChosen({ ...chosen, ...Object.fromEntries(toggled.map((key) => [key, keys.includes(key)])) });
  };
  return { openKeys, onOpenChange };
}

export function Navigation({ onGo }: { onGo?: () => void }) {
  const view = useLocation();
  const { data, isPending } = useMenus();
  const menus = data?.items ?? [];
  const models = (useModels().data?.items ?? [])
    .filter(({ builtIn, rights }) => !builtIn && rights.read && !isPending && menus.length === 0)
    .sort((a, b) => a.label.localeCompare(b.label));
  const trail = currentTrail(menus, view);
  const current =
    trail.map(keyOf).at(-1) ??
    models.map(listOf).find((list) => `${view.pathname}/`.startsWith(`${list}/`)) ??
    SECTIONS.find(([views]) => views.test(view.pathname))?.[1] ??
    view.pathname;
  const entry = (to: string, label: string, icon: ReactNode): Item => ({
    key: to,
    icon,
    label: (
      <Link to={to} aria-current={mark(to, current)}>
        {label}
      </Link>
    ),
  });
  const allModels = entry('/records', 'All models', <AppstoreOutlined aria-hidden />);
  const lists = models.map((model) => entry(listOf(model), model.label, <TableOutlined aria-hidden />));
  const records: Item[] =
    menus.length > 0
      ? [{ type: 'divider' }, ...menus.map((menu) => menuItem(menu, current)), { type: 'divider' }, allModels]
      : [{ type: 'group', label: 'Records', children: [...lists, allModels] }];
  const items = [
    entry('/', 'Home', <HomeOutlined aria-hidden />),
    entry('/import', 'Import', <CloudUploadOutlined aria-hidden />),
    entry('/jobs', 'Jobs', <HistoryOutlined aria-hidden />),
    entry('/wizards', 'Wizards', <SolutionOutlined aria-hidden />),
    ...records,
  ];
  return (
    <nav aria-label="Main">
      <Menu
        mode="inline"
        inlineIndent={18}
        items={items}
        selectedKeys={[current]}
        {...useOpenGroups(menus, trail)}
        onClick={onGo}
        style={{ border: 0 }}
      />
    </nav>
  );
}
