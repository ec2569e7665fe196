import { Flex, Pagination, Typography } from 'antd';
import { useState } from 'react';
import { TextSection } from '../actions/run-result.tsx';
import { type PageOf, withQuery } from '../http/api.ts';
import { useGet } from '../http/queries.ts';
import { Loaded } from '../parts/page.tsx';
import { Section } from '../parts/section.tsx';
import { StatusTag, Time } from '../parts/text.tsx';
import { runUrl, type WizardRun } from './wizard.ts';

interface Applied {
  id: number;
  step: string;
  status: string;
  message: string | null;
  execLog: string | null;
  finishedAt: string;
}

const LIMIT = 20;

function Entry({ applied, label }: { applied: Applied; label: string }) {
  return (
    <li>
      <Flex wrap gap={8} align="center">
        <span className="as-written">{label}</span>
        <StatusTag status={applied.status} />
        <Typography.Text type="secondary">
          <Time at={applied.finishedAt} />
        </Typography.Text>
      </Flex>
      {applied.message && <div className="as-written">{applied.message}</div>}
      <TextSection label="Log" text={applied.execLog} />
    </li>
  );
}

function Entries({ run }: { run: WizardRun }) {
  const [page, setPage] = useState(1);
  const offset = (page - 1) * LIMIT;
  const query = useGet<PageOf<Applied>>(withQuery(`${runUrl(run.id)}/steps`, { limit: LIMIT, offset }));
  const labelOf = ({ step }: Applied) => run.steps.find(({ name }) => name === step)?.label ?? step;
  return (
    <Loaded query={query}>
      {({ items, total }) => (
        <Section>
          {total === 0 && 'No step has been submitted.'}
          <ol start={offset + 1}>
            {items.map((applied) => (
              <Entry key={applied.id} applied={applied} label={labelOf(applied)} />
            ))}
          </ol>
          <Pagination
            hideOnSinglePage
            showSizeChanger={false}
            current={page}
            pageSize={LIMIT}
            total={total}
            onChange={setPage}
          />
        </Section>
      )}
    </Loaded>
  );
}

/** It is folded away while there is a form to fill in. */
export function StepHistory({ run }: { run: WizardRun }) {
  const [chosen, setChosen] = useState<boolean>();
  const isOpen = chosen ?? run.status !== 'RUNNING';
  return (
    <details
      className="run-section wizard-history"
      open={isOpen}
      onToggle={({ currentTarget }) => setChosen(currentTarget.open)}
    >
      <summary>History</summary>
      {isOpen && <Entries key={run.revision} run={run} />}
    </details>
  );
}
