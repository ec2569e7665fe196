import {
  AppstoreOutlined,
  CloudUploadOutlined,
  HistoryOutlined,
  SolutionOutlined,
  TableOutlined,
} from '@ant-design/icons';
import { Menu, type MenuProps } from 'antd';
import type { ReactNode } from 'react';
import { Link, useLocation } from 'react-router';
import { path } from '../http/api.ts';
import { useModels } from '../http/models.ts';

const JOBS = /^\/(jobs|imports|seed-packages|action-runs|deliveries|integrations)\b/;

const entry = (to: string, label: string, icon?: ReactNode) => ({ key: to, icon, label: <Link to={to}>{label}</Link> });

export function Navigation({ onGo }: { onGo?: () => void }) {
  const { pathname } = useLocation();
  const models = useModels().data?.items ?? [];
  const own = models
    .filter(({ builtIn, rights }) => !builtIn && rights.read)
    .sort((a, b) => a.label.localeCompare(b.label));
  const links = own.map(({ name, label }) => entry(path`/records/${name}`, label, <TableOutlined aria-hidden />));
  const items: MenuProps['items'] = [
    entry('/import', 'Import', <CloudUploadOutlined aria-hidden />),
    entry('/jobs', 'Jobs', <HistoryOutlined aria-hidden />),
    entry('/wizards', 'Wizards', <SolutionOutlined aria-hidden />),
    {
      type: 'group',
      label: 'Records',
      children: [...links, entry('/records', 'All models', <AppstoreOutlined aria-hidden />)],
    },
  ];
  const section = pathname.startsWith('/wizard') ? '/wizards' : JOBS.test(pathname) ? '/jobs' : pathname;
  const model = /^\/records\/[^/]+/.exec(pathname)?.[0];
  const selected = model ? (links.find(({ key }) => key === model)?.key ?? '/records') : section;
  return (
    <nav aria-label="Main">
      <Menu mode="inline" items={items} selectedKeys={[selected]} onClick={onGo} style={{ border: 0 }} />
    </nav>
  );
}
