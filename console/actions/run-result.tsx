import './actions.css';
import { Alert, Button, Flex, Progress, Typography } from 'antd';
import { Link } from 'react-router';
import { FileLink } from '../fields/file-link.tsx';
import { api } from '../http/api.ts';
import { useMe } from '../http/models.ts';
import { useDo } from '../http/queries.ts';
import { LinkTo } from '../parts/destination.tsx';
import { TextBlock } from '../parts/text.tsx';
import type { ActionRun } from './action.ts';
import { keepRun, runUrl, useRunEvents } from './use-run.ts';

/** A named text that folds away, and is not there if it is empty. */
export function TextSection({ label, text, open }: { label: string; text?: string | null; open?: boolean }) {
  if (!text) return null;
  return (
    <details className="run-section" open={open}>
      <summary>{label}</summary>
      <TextBlock label={label}>{text}</TextBlock>
    </details>
  );
}

function UnderWay({ run }: { run: ActionRun }) {
  const me = useMe().data;
  const cancelling = useDo(() => api.post<ActionRun>(`${runUrl(run.id)}/cancel`), {
    onDone: keepRun,
    keepsViews: true,
  });
  const mayCancel = run.seedPackage === null && (me?.admin || me?.username === run.createdBy);
  return (
    <Flex vertical gap={8}>
      <Progress aria-label="Progress" percent={Math.floor((run.progress ?? 0) * 100)} status="active" />
      <Flex wrap gap={8} align="center" justify="space-between">
        <span role="status" className="as-written">
          {run.progressMessage ?? (run.status === 'NOT_START' ? 'Waiting for a worker' : 'Working')}
        </span>
        {mayCancel && (
          <Button danger loading={cancelling.isPending} onClick={() => cancelling.mutate()}>
            Cancel the run
          </Button>
        )}
      </Flex>
    </Flex>
  );
}

/** `onGo` hears that a link was followed. */
export function RunResult({ run, showsLog, onGo }: { run: ActionRun; showsLog?: boolean; onGo?(): void }) {
  useRunEvents(run);
  const { message, execResult, download, redirect, seedPackage } = run;
  const isSilent = run.finishedAt && !(message || execResult || download || redirect);
  const tone = run.cancelled ? 'info' : run.status === 'FAILED' ? 'error' : 'warning';
  return (
    <Flex vertical gap={12}>
      {!run.finishedAt && <UnderWay run={run} />}
      {message && <Alert showIcon type={tone} className="as-written" title={message} />}
      {isSilent && <Typography.Text type="secondary">It has finished, and gave no result.</Typography.Text>}
      <TextSection open label="Instruction" text={run.instruction} />
      <TextSection open label="Result" text={execResult} />
      {download && (
        <div>
          <FileLink {...download} />
        </div>
      )}
      {redirect && (
        <div className="as-written">
          <LinkTo link={redirect} onGo={onGo}>
            Continue to {redirect}
          </LinkTo>
        </div>
      )}
      {seedPackage !== null && (
        <Link to={`/seed-packages/${seedPackage}`} onClick={onGo}>
          Seed package {seedPackage}
        </Link>
      )}
      <TextSection label="Log" text={run.execLog} open={showsLog} />
    </Flex>
  );
}
