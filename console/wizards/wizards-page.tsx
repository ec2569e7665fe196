import './wizards.css';
import { Button, Empty, Typography } from 'antd';
import { Link, useNavigate } from 'react-router';
import { type PageOf, path } from '../http/api.ts';
import { useGet } from '../http/queries.ts';
import { column, noteColumn, timeColumn, useJobs } from '../jobs/job-list.tsx';
import { Loaded, Page } from '../parts/page.tsx';
import { PagedTable } from '../parts/paged-table.tsx';
import { Section } from '../parts/section.tsx';
import { counted } from '../parts/text.tsx';
import type { Described, RunSummary } from './wizard.ts';

type Wizard = Described & { steps: Described[] };

const COLUMNS = [
  column<RunSummary>('Wizard', ({ id, wizard }) => <Link to={`/wizard-runs/${id}`}>{wizard.label}</Link>),
  noteColumn<RunSummary>('Waits at', ({ step }) => step.label),
  timeColumn<RunSummary>('Started', ({ startedAt }) => startedAt),
  timeColumn<RunSummary>('Expires', ({ expiresAt }) => expiresAt),
];

function Offered({ wizards }: { wizards: Wizard[] }) {
  const navigate = useNavigate();
  if (wizards.length === 0)
    return <Empty image={Empty.PRESENTED_IMAGE_SIMPLE} description="There is no wizard that you can start." />;
  return (
    <div className="card-grid">
      {wizards.map(({ id, name, label, description, steps }) => (
        <Section
          key={id}
          title={label}
          beside={<Typography.Text type="secondary">{counted(steps.length, 'step')}</Typography.Text>}
        >
          <span className="as-written">{description ?? steps.map((step) => step.label).join(', ')}</span>
          <div>
            <Button type="primary" aria-label={`Start ${label}`} onClick={() => navigate(path`/wizard/${name}`)}>
              Start
            </Button>
          </div>
        </Section>
      ))}
    </div>
  );
}

export function Component() {
  const wizards = useGet<PageOf<Wizard>>('/api/wizards');
  const runs = useJobs<RunSummary>('/api/wizard-runs', ({ pending }) => pending);
  return (
    <Page title="Wizards" buttons={<Link to="/jobs/wizard-runs">All your runs</Link>}>
      <Loaded query={wizards}>{({ items }) => <Offered wizards={items} />}</Loaded>
      <h2 className="section-title">Unfinished</h2>
      <PagedTable query={runs} columns={COLUMNS} empty="You have no unfinished runs." />
    </Page>
  );
}
