import './jobs.css';
import { NavLink, Outlet } from 'react-router';
import { useMe } from '../http/models.ts';
import { Page } from '../parts/page.tsx';
import { EXEC_RECORD, useRights } from './integrations.ts';

export function Component() {
  const isAdmin = useMe().data?.admin;
  const seesWebhooks = useRights(EXEC_RECORD)?.read;
  const tabs = [
    { to: 'imports', label: 'Imports', isShown: true },
    { to: 'seed-packages', label: 'Seed packages', isShown: isAdmin },
    { to: 'action-runs', label: 'Action runs', isShown: true },
    { to: 'wizard-runs', label: 'Wizard runs', isShown: true },
    { to: 'deliveries', label: 'Webhook deliveries', isShown: seesWebhooks },
    { to: 'requests', label: 'Incoming requests', isShown: seesWebhooks },
  ].filter(({ isShown }) => isShown);
  return (
    <Page title="Jobs">
      <nav aria-label="Kinds of job" className="job-tabs">
        {tabs.map(({ to, label }) => (
          <NavLink key={to} to={`/jobs/${to}`}>
            {label}
          </NavLink>
        ))}
      </nav>
      <Outlet />
    </Page>
  );
}
