import { Button, Flex, Modal, Spin, Typography } from 'antd';
import { useEffect, useEffectEvent, useState } from 'react';
import { Link, useNavigate } from 'react-router';
import { FieldsForm } from '../fields/fields-form.tsx';
import { path } from '../http/api.ts';
import { download } from '../http/download.ts';
import { queries, useDo, useGet } from '../http/queries.ts';
import { goTo } from '../parts/destination.tsx';
import { StatusTag } from '../parts/text.tsx';
import { type Action, type ActionRun, type Launch, questionOf, runStatus } from './action.ts';
import { canTune, TuningForm } from './follow-ups.tsx';
import { RunResult } from './run-result.tsx';
import { runUrl, useSubmitRun } from './use-run.ts';

const POLL_MILLISECONDS = 1000;

const isQuiet = ({ confirmType }: Action) => confirmType === 'NO_POPUP_NO_CONFIRM';
const asksFirst = ({ confirmType, parameters }: Action) =>
  confirmType === 'DISPLAY_CONFIRM' || parameters.some(({ display }) => display !== false);

/** Refreshes the page when the run ends. A quiet action that went well then downloads, redirects and is done. */
function useEnding(action: Action, run: ActionRun | undefined, onClose: () => void) {
  const navigate = useNavigate();
  const [origin] = useState(location.pathname);
  const saving = useDo((id: number) => download(`/api/files/${id}`), { keepsViews: true });
  const end = useEffectEvent(async () => {
    if (action.extInfo.refreshPage) void queries.invalidateQueries();
    if (!isQuiet(action) || run?.status !== 'SUCCESS') return;
    // The failure of a download is shown already.
    if (run.download) await saving.mutateAsync(run.download.id).catch(() => {});
    // Whoever has moved on meanwhile is not pulled away.
    if (location.pathname === origin) goTo(run.redirect, navigate);
    onClose();
  });
  const endedId = run?.finishedAt ? run.id : undefined;
  useEffect(() => {
    if (endedId !== undefined) void end();
  }, [endedId]);
}

function useLaunch({ action, target }: Launch, onClose: () => void) {
  const [id, setId] = useState<number>();
  const onRun = (made: ActionRun) => setId(made.id);
  const starting = useSubmitRun(path`/api/actions/${action.name}/runs`, onRun);
  // Quiet runs can be many at once, and a stream for each would use up the browser's connections.
  const { data: run } = useGet<ActionRun>(runUrl(id ?? 0), {
    enabled: id !== undefined,
    pollWhile: ({ finishedAt }) => isQuiet(action) && !finishedAt && POLL_MILLISECONDS,
  });
  const start = (parameters: object) => starting.isPending || starting.mutate({ ...target, parameters });
  const begin = useEffectEvent(() => asksFirst(action) || start({}));
  useEffect(() => void begin(), []);
  useEnding(action, run, onClose);
  return { run, onRun, start, isStarting: starting.isPending, error: starting.error };
}

function Outcome(props: { action: Action; run: ActionRun; onRun(run: ActionRun): void; onClose(): void }) {
  const { action, run, onClose } = props;
  return (
    <Flex vertical gap={16}>
      <div role="status">
        <StatusTag status={runStatus(run)} />
      </div>
      <RunResult run={run} onGo={onClose} />
      {canTune(action, run) && <TuningForm {...props} />}
      {!run.finishedAt && (
        <Typography.Text type="secondary">
          It goes on without you. Your inbox gets a message at the end.
        </Typography.Text>
      )}
      <Flex align="center" justify="space-between">
        <Link to={`/action-runs/${run.id}`} onClick={onClose}>
          Details of run {run.id}
        </Link>
        <Button type="primary" autoFocus onClick={onClose}>
          {run.finishedAt ? 'Done' : 'Hide'}
        </Button>
      </Flex>
    </Flex>
  );
}

export default function ActionDialog({ launch, onClose }: { launch: Launch; onClose(): void }) {
  const { action, target } = launch;
  const { run, onRun, start, isStarting, error } = useLaunch(launch, onClose);
  const [opener] = useState(document.activeElement);
  const asks = !run && (asksFirst(action) || error !== null);
  const wentWrong = Boolean(run?.finishedAt) && run?.status !== 'SUCCESS';
  if (isQuiet(action) && !asks && !wentWrong) return null;
  const close = () => {
    onClose();
    if (opener instanceof HTMLElement) requestAnimationFrame(() => opener.focus());
  };
  const question = questionOf(action, target.objectIds.length);
  // A sync run cannot be called back, and its result would be lost.
  const exit = { closable: !isStarting, keyboard: !isStarting, mask: { closable: false } };
  return (
    <Modal open title={action.label} footer={null} onCancel={close} {...exit}>
      {run && <Outcome action={action} run={run} onRun={onRun} onClose={close} />}
      {asks && question && <p className="as-written">{question}</p>}
      {asks && (
        <FieldsForm
          fields={action.parameters}
          hooksOf={{ action: action.name }}
          error={error}
          isSending={isStarting}
          onSubmit={({ all }) => start(all)}
        >
          <Button type="primary" htmlType="submit" loading={isStarting}>
            Run
          </Button>
          <Button disabled={isStarting} onClick={close}>
            Cancel
          </Button>
        </FieldsForm>
      )}
      {!run && !asks && (
        <Flex role="status" gap={12} align="center">
          <Spin size="small" /> Running
        </Flex>
      )}
    </Modal>
  );
}
