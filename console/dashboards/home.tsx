import { Flex, Typography } from 'antd';
import { lazy, Suspense } from 'react';
import { Link } from 'react-router';
import { Loaded, Loading } from '../parts/page.tsx';
import { useDashboards, useMayEdit } from './dashboard.ts';
import { DashboardView } from './dashboard-page.tsx';

const StartPage = lazy(async () => ({ default: (await import('../imports/start/start-page.tsx')).StartPage }));

function WithoutDashboard() {
  const mayEdit = useMayEdit();
  return (
    <Suspense fallback={<Loading />}>
      <Flex vertical gap={16}>
        <StartPage />
        {mayEdit && (
          <Typography.Text type="secondary">
            This page can show your figures and charts instead.{' '}
            <Link to="/dashboards" className="in-text">
              Create a dashboard
            </Link>
          </Typography.Text>
        )}
      </Flex>
    </Suspense>
  );
}

export function Home() {
  return (
    <Loaded query={useDashboards()}>
      {({ items: [first] }) => (first ? <DashboardView id={String(first.id)} /> : <WithoutDashboard />)}
    </Loaded>
  );
}
