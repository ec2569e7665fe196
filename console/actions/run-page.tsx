import { Alert, Button, Flex, Modal } from 'antd';
import { useState } from 'react';
import { Link, useNavigate, useParams } from 'react-router';
import { path } from '../http/api.ts';
import { useGet } from '../http/queries.ts';
import { HistoryButton } from '../jobs/history-button.tsx';
import { Loaded, Page } from '../parts/page.tsx';
import { Facts, Section, timeIf } from '../parts/section.tsx';
import { count, StatusTag } from '../parts/text.tsx';
import { type Action, type ActionRun, questionOf, runStatus, useActions } from './action.ts';
import { canTune, RerunForm, TuningForm } from './follow-ups.tsx';
import { RunResult } from './run-result.tsx';
import { runUrl } from './use-run.ts';

const MOST_LINKS = 10;
const PARENT = { title: 'Action runs', to: '/jobs/action-runs' };

const runLink = (id: number | null) => id !== null && <Link to={`/action-runs/${id}`}>Run {id}</Link>;
const asText = (value: unknown) => (value === null || typeof value === 'string' ? value : JSON.stringify(value));

function RecordLinks({ run: { model, objectIds } }: { run: ActionRun }) {
  return (
    <Flex wrap gap="0 8px">
      {objectIds.slice(0, MOST_LINKS).map((id) => (
        <Link key={id} to={path`/records/${model}/${id}`}>
          #{id}
        </Link>
      ))}
      {objectIds.length > MOST_LINKS && `and ${count(objectIds.length - MOST_LINKS)} more`}
    </Flex>
  );
}

function About({ run, action }: { run: ActionRun; action?: Action }) {
  const labelOf = (name: string) => action?.parameters.find((field) => field.name === name)?.label ?? name;
  const given = Object.entries(run.parameters).filter(([, value]) => value !== null);
  const facts = {
    Model: run.model,
    Records: run.objectIds.length > 0 && <RecordLinks run={run} />,
    By: run.createdBy,
    Submitted: timeIf(run.submittedAt),
    Finished: timeIf(run.finishedAt),
    Repeats: runLink(run.rerunOf),
    Tunes: runLink(run.tuningOf),
  };
  return (
    <>
      <Section>
        <Facts of={facts} />
      </Section>
      {given.length > 0 && (
        <Section title="Parameters">
          <Facts of={Object.fromEntries(given.map(([name, value]) => [labelOf(name), asText(value)]))} />
        </Section>
      )}
    </>
  );
}

function RunView({ run }: { run: ActionRun }) {
  const navigate = useNavigate();
  const [isAsking, setAsking] = useState(false);
  const offered = useActions(run, run.finishedAt !== null);
  const action = offered.data?.items.find(({ name }) => name === run.action);
  const onRun = ({ id }: ActionRun) => navigate(`/action-runs/${id}`);
  return (
    <Page
      title={`${action?.label ?? run.action}, run ${run.id}`}
      parent={PARENT}
      beside={<StatusTag status={runStatus(run)} />}
      buttons={
        <>
          <HistoryButton of={run} />
          {action && <Button onClick={() => setAsking(true)}>Run again</Button>}
        </>
      }
    >
      <About run={run} action={action} />
      <Section>
        <RunResult run={run} showsLog />
        {action && canTune(action, run) && <TuningForm action={action} run={run} onRun={onRun} />}
      </Section>
      {!offered.isPending && !action && (
        <Alert
          showIcon
          type="info"
          title={`It cannot be run again. ${offered.error?.message ?? 'The action is not offered for these records now.'}`}
        />
      )}
      {action && (
        <Modal open={isAsking} title={`Run ${action.label} again`} footer={null} onCancel={() => setAsking(false)}>
          <p className="as-written">{questionOf(action, run.objectIds.length)}</p>
          <RerunForm action={action} run={run} onRun={onRun} />
        </Modal>
      )}
    </Page>
  );
}

export function Component() {
  const query = useGet<ActionRun>(runUrl(useParams().id ?? ''));
  return <Loaded query={query}>{(run) => <RunView key={run.id} run={run} />}</Loaded>;
}
