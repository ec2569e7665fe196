import './dashboards.css';
import { PlusOutlined, ReloadOutlined, SettingOutlined } from '@ant-design/icons';
import { Button, Card, Dropdown, Empty, Typography } from 'antd';
import { useState } from 'react';
import { Link, useNavigate, useParams } from 'react-router';
import type { PageOf } from '../http/api.ts';
import { queries } from '../http/queries.ts';
import { Loaded, Page } from '../parts/page.tsx';
import {
  type Dashboard,
  type DashboardSummary,
  FORM,
  useDashboard,
  useDashboards,
  useMayEdit,
  widgetsKey,
} from './dashboard.ts';
import { DashboardDialog, WidgetDialog } from './dialogs.tsx';
import { useDeleting } from './use-deleting.ts';
import { WidgetCard } from './widget-card.tsx';

function Switch({ current }: { current: number }) {
  const dashboards = useDashboards().data?.items ?? [];
  if (dashboards.length < 2) return null;
  return (
    <nav aria-label="Dashboards" className="dashboard-switch">
      {dashboards.map(({ id, label }) => (
        <Link key={id} to={`/dashboards/${id}`} aria-current={id === current ? 'page' : undefined}>
          {label}
        </Link>
      ))}
    </nav>
  );
}

/** The home page must not open a dashboard that is gone while the list is read again. */
function forget(gone: DashboardSummary) {
  queries.setQueryData<PageOf<DashboardSummary>>(
    ['/api/dashboards'],
    (list) => list && { ...list, items: list.items.filter(({ id }) => id !== gone.id) },
  );
}

function Editing({ dashboard }: { dashboard: Dashboard }) {
  const navigate = useNavigate();
  const [dialog, setDialog] = useState<'widget' | 'edit' | 'new'>();
  const close = () => setDialog(undefined);
  const askToDelete = useDeleting(FORM, dashboard, 'Its widgets are deleted with it. Their logic stays.', () => {
    forget(dashboard);
    void navigate('/dashboards', { replace: true });
  });
  const items = [
    { key: 'edit', label: 'Edit dashboard', onClick: () => setDialog('edit') },
    { key: 'new', label: 'New dashboard', onClick: () => setDialog('new') },
    { key: 'line', type: 'divider' as const },
    { key: 'delete', label: 'Delete dashboard', danger: true, onClick: askToDelete },
  ];
  return (
    <>
      <Button icon={<PlusOutlined aria-hidden />} onClick={() => setDialog('widget')}>
        Add widget
      </Button>
      <Dropdown menu={{ items }} trigger={['click']} placement="bottomRight" autoFocus>
        <Button aria-label="Dashboard menu" icon={<SettingOutlined aria-hidden />} />
      </Dropdown>
      {dialog === 'widget' && <WidgetDialog dashboard={dashboard} onClose={close} />}
      {dialog === 'edit' && <DashboardDialog id={dashboard.id} onClose={close} />}
      {dialog === 'new' && <DashboardDialog onClose={close} />}
    </>
  );
}

function Shown({ dashboard, onRefresh }: { dashboard: Dashboard; onRefresh(): void }) {
  const mayEdit = useMayEdit();
  const refresh = () => {
    onRefresh();
    void queries.invalidateQueries({ queryKey: widgetsKey(dashboard) });
  };
  const buttons = (
    <>
      <Button aria-label="Refresh all" title="Refresh all" icon={<ReloadOutlined aria-hidden />} onClick={refresh} />
      {mayEdit && <Editing dashboard={dashboard} />}
    </>
  );
  const beside = dashboard.description && <Typography.Text type="secondary">{dashboard.description}</Typography.Text>;
  return (
    <Page title={dashboard.label} beside={beside} buttons={buttons}>
      <Switch current={dashboard.id} />
      {dashboard.widgets.length === 0 ? (
        <Card>
          <Empty image={Empty.PRESENTED_IMAGE_SIMPLE} description="This dashboard has no widgets to show." />
        </Card>
      ) : (
        <div className="widget-grid">
          {dashboard.widgets.map((widget) => (
            <WidgetCard key={widget.id} dashboard={dashboard} widget={widget} />
          ))}
        </div>
      )}
    </Page>
  );
}

export function DashboardView({ id }: { id: string }) {
  const query = useDashboard(id);
  return (
    <Loaded query={query}>
      {(dashboard) => <Shown key={dashboard.id} dashboard={dashboard} onRefresh={() => void query.refetch()} />}
    </Loaded>
  );
}

export function DashboardPage() {
  return <DashboardView id={useParams().id ?? ''} />;
}
