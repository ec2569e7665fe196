import { Alert, Button, Flex, Popconfirm } from 'antd';
import { useEffect, useRef } from 'react';
import { isPassword } from '../actions/action.ts';
import { FieldsForm } from '../fields/fields-form.tsx';
import { ApiError, api } from '../http/api.ts';
import type { Values } from '../http/models.ts';
import { queries, useDo } from '../http/queries.ts';
import { readDraft, saveDraft } from './draft.ts';
import { runUrl, type WizardRun, wasRefused } from './wizard.ts';

const OVERTAKEN = ['stale_step', 'step_pending', 'run_ended'];

const isOvertaken = (error: Error | null) => error instanceof ApiError && OVERTAKEN.includes(error.code);

/** Where another tab has moved the run on, it is read again. */
function useMoves({ id }: WizardRun) {
  const queryKey = [runUrl(id)];
  async function move({ verb, body }: { verb: 'steps' | 'back' | 'cancel'; body?: object; revision: number }) {
    try {
      return await api.post<WizardRun>(`${runUrl(id)}/${verb}`, body);
    } catch (error) {
      if (error instanceof ApiError && error.status === 409) await queries.invalidateQueries({ queryKey });
      throw error;
    }
  }
  return useDo(move, { showsError: true, onDone: (after) => queries.setQueryData(queryKey, after) });
}

/** A password is never sent back to us, so an empty one is left out and keeps what was given before. */
function entered({ step }: WizardRun, all: Values): Values {
  const unsaid = step.fields.filter((field) => isPassword(field) && all[field.key] === null).map(({ key }) => key);
  return Object.fromEntries(Object.entries(all).filter(([key]) => !unsaid.includes(key)));
}

/** It takes the focus, since the button that had it went with the step before. */
function StepHeading({ run: { step, revision } }: { run: WizardRun }) {
  const heading = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    if (revision > 0) heading.current?.focus();
  }, [revision]);
  return (
    <div>
      <h2 ref={heading} tabIndex={-1} className="section-title">
        {step.label}
      </h2>
      {step.description && <span className="as-written">{step.description}</span>}
    </div>
  );
}

function Notices({ run, wasOvertaken }: { run: WizardRun; wasOvertaken: boolean }) {
  const tone = wasRefused(run) ? 'error' : 'warning';
  return (
    <>
      {wasOvertaken && <Alert showIcon type="info" title="This run has moved on elsewhere. Here is where it stands." />}
      {run.pending && (
        <Alert showIcon type="info" title="This step is saved and waits for its turn. You can come back later." />
      )}
      {run.message && !run.pending && <Alert showIcon className="as-written" type={tone} title={run.message} />}
    </>
  );
}

export function StepForm({ run }: { run: WizardRun }) {
  const { step, steps, revision, pending } = run;
  const moving = useMoves(run);
  const under = moving.isPending ? moving.variables.verb : pending ? 'steps' : null;
  const submit = (all: Values) =>
    moving.mutate({ verb: 'steps', revision, body: { stepName: step.name, revision, formValues: entered(run, all) } });
  const isOwnError = moving.variables?.revision === revision && !isOvertaken(moving.error);
  return (
    <>
      <StepHeading run={run} />
      <Notices run={run} wasOvertaken={isOvertaken(moving.error)} />
      <FieldsForm
        key={revision}
        fields={pending ? step.fields.map((field) => ({ ...field, editable: false })) : step.fields}
        hooksOf={pending ? undefined : { wizardRun: run.id }}
        initial={{ ...run.formValues, ...readDraft(run) }}
        error={isOwnError ? moving.error : null}
        isSending={under === 'steps'}
        onEdit={(all) => saveDraft(run, all)}
        onSubmit={({ all }) => under ?? submit(all)}
      >
        <Button type="primary" htmlType="submit" loading={under === 'steps'}>
          {steps.at(-1)?.name === step.name ? 'Finish' : 'Next'}
        </Button>
        {run.canGoBack && (
          <Button
            disabled={under !== null}
            onClick={() => moving.mutate({ verb: 'back', revision, body: { revision } })}
          >
            Back
          </Button>
        )}
        <Flex flex={1} justify="end">
          <Popconfirm
            title="Cancel this run?"
            description="What its steps have saved stays."
            okText="Yes, cancel it"
            cancelText="Keep going"
            placement="topRight"
            onConfirm={() => moving.mutate({ verb: 'cancel', revision })}
          >
            <Button type="text">Cancel the run</Button>
          </Popconfirm>
        </Flex>
      </FieldsForm>
    </>
  );
}
