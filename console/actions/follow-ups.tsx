// Forms that make a new run from an ended one.
import { Button } from 'antd';
import { FieldsForm } from '../fields/fields-form.tsx';
import type { Field } from '../http/models.ts';
import { type Action, type ActionRun, isPassword } from './action.ts';
import { runUrl, useSubmitRun } from './use-run.ts';

interface FollowUp {
  action: Action;
  run: ActionRun;
  onRun(run: ActionRun): void;
}

const INSTRUCTION: Field = {
  ...{ name: 'instruction', key: '@instruction', label: 'What should be different?', type: 'STRING' },
  ...{ model: null, options: null, required: false, multiple: false, editable: true },
};

export const canTune = (action: Action, run: ActionRun) =>
  action.supportFineTuning && run.finishedAt !== null && run.status !== 'FAILED';

/** A run keeps no passwords, so they are asked for again. */
export function TuningForm({ action, run, onRun }: FollowUp) {
  const tuning = useSubmitRun(`${runUrl(run.id)}/tune`, onRun);
  return (
    <FieldsForm
      key={run.id}
      fields={[INSTRUCTION, ...action.parameters.filter(isPassword)]}
      error={tuning.error}
      onSubmit={({ all: { [INSTRUCTION.key]: instruction, ...parameters } }) => {
        if (!tuning.isPending) tuning.mutate({ instruction: instruction ?? '', parameters });
      }}
    >
      <Button htmlType="submit" loading={tuning.isPending}>
        Tune the result
      </Button>
    </FieldsForm>
  );
}

export function RerunForm({ action, run, onRun }: FollowUp) {
  const rerunning = useSubmitRun(`${runUrl(run.id)}/rerun`, onRun);
  const kept = action.parameters.filter((field) => !isPassword(field));
  // A parameter that is left out keeps the earlier run's value, though linkage may now hide it.
  const shown = action.parameters.filter(({ display }) => display !== false);
  const none = Object.fromEntries(shown.map(({ key }) => [key, null]));
  return (
    <FieldsForm
      fields={action.parameters}
      initial={Object.fromEntries(kept.map(({ key, name }) => [key, run.parameters[name] ?? run.parameters[key]]))}
      hooksOf={{ action: action.name }}
      error={rerunning.error}
      onSubmit={({ all }) => rerunning.isPending || rerunning.mutate({ parameters: { ...none, ...all } })}
    >
      <Button type="primary" htmlType="submit" loading={rerunning.isPending}>
        Run
      </Button>
    </FieldsForm>
  );
}
