import { HistoryButton } from '../jobs/history-button.tsx';
import './wizards.css';
import { Alert, Button, Grid, Result, Steps } from 'antd';
import { useEffect } from 'react';
import { useNavigate, useParams } from 'react-router';
import { path } from '../http/api.ts';
import { useGet } from '../http/queries.ts';
import { BUSY_MILLISECONDS } from '../jobs/job-list.tsx';
import { NamedIcon } from '../parts/named-icon.tsx';
import { Loaded, Page } from '../parts/page.tsx';
import { Section } from '../parts/section.tsx';
import { StatusTag } from '../parts/text.tsx';
import { dropDraft } from './draft.ts';
import { StepForm } from './step-form.tsx';
import { StepHistory } from './step-history.tsx';
import { runUrl, type WizardRun, wasRefused } from './wizard.ts';

const ENDINGS = {
  COMPLETED: { status: 'success', title: 'All done' },
  CANCELLED: { status: 'info', title: 'This run was cancelled', subTitle: 'What its steps had saved stays.' },
  EXPIRED: { status: 'warning', title: 'This run has expired', subTitle: 'It waited too long for its next step.' },
} as const;

function Ending({ run, status }: { run: WizardRun; status: keyof typeof ENDINGS }) {
  const navigate = useNavigate();
  useEffect(() => dropDraft(run), [run]);
  const again = <Button onClick={() => navigate(path`/wizard/${run.wizard.name}`)}>Start again</Button>;
  return (
    <div role="status">
      {run.message && <Alert showIcon type="warning" className="as-written" title={run.message} />}
      <Result {...ENDINGS[status]} extra={run.steps.length > 0 && again} />
    </div>
  );
}

/** Logic may skip steps, so each has its own status. */
function Progress({ run, isVertical }: { run: WizardRun; isVertical: boolean }) {
  const current = run.steps.findIndex(({ name }) => name === run.step.name);
  const items = run.steps.map(({ label, icon, done }, index) => {
    const isCurrent = index === current && run.status === 'RUNNING';
    const active = wasRefused(run) ? 'error' : 'process';
    const status = isCurrent ? active : done ? 'finish' : 'wait';
    // The marks of a finished and of a refused step say more than its icon.
    const showsIcon = icon && (status === 'process' || status === 'wait');
    return { title: label, status, icon: showsIcon ? <NamedIcon name={icon} /> : undefined } as const;
  });
  return <Steps size="small" orientation={isVertical ? 'vertical' : 'horizontal'} current={current} items={items} />;
}

function RunView({ run }: { run: WizardRun }) {
  const isWide = Grid.useBreakpoint().md ?? innerWidth >= 768;
  const isVertical = run.direction === 'vertical';
  return (
    <Page
      title={run.wizard.label}
      parent={{ title: 'Wizards', to: '/wizards' }}
      beside={run.status !== 'RUNNING' && <StatusTag status={run.status} />}
      buttons={<HistoryButton of={run} />}
    >
      <div className={isVertical && isWide ? 'wizard beside' : 'wizard'}>
        <Progress run={run} isVertical={isVertical} />
        <Section>
          {run.status === 'RUNNING' ? <StepForm run={run} /> : <Ending run={run} status={run.status} />}
        </Section>
      </div>
      {run.revision > 0 && <StepHistory run={run} />}
    </Page>
  );
}

export function Component() {
  const query = useGet<WizardRun>(runUrl(useParams().id ?? ''), {
    pollWhile: ({ pending }) => pending && BUSY_MILLISECONDS,
  });
  return <Loaded query={query}>{(run) => <RunView key={run.id} run={run} />}</Loaded>;
}
