import './dashboards.css';
import { PlusOutlined } from '@ant-design/icons';
import { Button, Card, Empty, Typography } from 'antd';
import { useState } from 'react';
import { Link } from 'react-router';
import { Loaded, Page } from '../parts/page.tsx';
import { type DashboardSummary, useDashboards, useMayEdit } from './dashboard.ts';
import { DashboardDialog } from './dialogs.tsx';

function Cards({ dashboards }: { dashboards: DashboardSummary[] }) {
  if (dashboards.length === 0)
    return (
      <Card>
        <Empty image={Empty.PRESENTED_IMAGE_SIMPLE} description="There is no dashboard for you yet." />
      </Card>
    );
  return (
    <div className="card-grid">
      {dashboards.map(({ id, label, description }) => (
        <Card key={id} size="small" title={<Link to={`/dashboards/${id}`}>{label}</Link>}>
          <Typography.Text type="secondary">{description ?? 'No description'}</Typography.Text>
        </Card>
      ))}
    </div>
  );
}

export function DashboardList() {
  const [isCreating, setCreating] = useState(false);
  const buttons = useMayEdit() && (
    <Button type="primary" icon={<PlusOutlined aria-hidden />} onClick={() => setCreating(true)}>
      New dashboard
    </Button>
  );
  return (
    <Page title="Dashboards" buttons={buttons}>
      <Loaded query={useDashboards()}>{({ items }) => <Cards dashboards={items} />}</Loaded>
      {isCreating && <DashboardDialog onClose={() => setCreating(false)} />}
    </Page>
  );
}
