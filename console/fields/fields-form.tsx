import { Alert, Flex, Form, Typography } from 'antd';
import { type ReactNode, useId, useState } from 'react';
import { useLiveForm } from '../field-hooks/use-live-form.ts';
import { ApiError, type Problem } from '../http/api.ts';
import type { Field, Values } from '../http/models.ts';
import { FieldInput } from './field-input.tsx';

interface FieldsFormProps {
  fields: Field[];
  /** By each field's `key`. Give the form a new React key to start again from other values. */
  initial?: Values;
  /** The refusal of the last submission. Its problems stand at their fields, and the rest above. */
  error?: Error | null;
  /** `changed` holds only the values that differ from `initial`. An emptied field is null. Both have what hooks filled in. */
  onSubmit(values: { all: Values; changed: Values }): void;
  onEdit?(all: Values): void;
  /** While a submission is under way, the fields take no edit, which would be lost. */
  isSending?: boolean;
  /** For the form of a record: its model, and its id once it is stored. */
  of?: { model: string; id?: number };
  /** For an action's parameters or a wizard's step: whose field hooks apply. A record's follow from `of`. */
  hooksOf?: { action: string } | { wizardRun: number };
  /** Lays out the fields that are shown. By default they stand one below the other. */
  arrange?(items: { field: Field; item: ReactNode; isFaulty: boolean }[]): ReactNode;
  /** The buttons. One has `htmlType="submit"`. */
  children: ReactNode;
}

const NOTICES = { waiting: 'Checking…', withdrawn: 'Not sent yet, because you went on typing.', refused: undefined };

const textOf = (problems: Problem[]) => [...new Set(problems.map(({ message }) => message))].join(' ');

/** A browser gives a half-typed date as an empty one, and a file counts only once it is uploaded. */
function unfinishedIn(input: HTMLInputElement | null): string | undefined {
  if (input?.validity?.badInput) return 'Complete this date, or clear all of it.';
  return input?.type === 'file' && input.ariaBusy === 'true' ? 'Wait for the upload, and try again.' : undefined;
}

/** The server checks the values, so that there is one set of rules. */
export function FieldsForm(props: FieldsFormProps) {
  const { fields, initial = {}, error, onSubmit, onEdit, isSending, of, hooksOf, arrange, children } = props;
  const prefix = useId();
  const place = hooksOf ?? (of && { model: of.model, id: of.id });
  const live = useLiveForm({ place, fields, initial, onEdit, onSubmit });
  const { shown, values } = live;
  // A field keeps its id when linkage hides another.
  const idOf = ({ key }: Field) => `${prefix}${fields.findIndex((field) => field.key === key)}`;
  const [incomplete, setIncomplete] = useState<Problem[]>([]);
  const refused = incomplete.length > 0 ? incomplete : error instanceof ApiError ? error.problems : [];
  const problems = [...refused, ...live.problems];
  const problemsAt = ({ key, name }: Field) => problems.filter(({ column }) => column === key || column === name);
  const elsewhere = problems.filter((problem) => !shown.some((field) => problemsAt(field).includes(problem)));
  const isMarked = refused.length > 0 || live.submission === 'refused';
  const pointer = fields.length > 1 ? 'Check the marked fields.' : undefined;
  const summary = textOf(elsewhere) || (isMarked ? pointer : error?.message);

  const notice = live.submission && NOTICES[live.submission];

  const submit = () => {
    const unfinished = shown.flatMap((field) => {
      const message = unfinishedIn(document.getElementById(idOf(field)) as HTMLInputElement | null);
      return message ? { column: field.key, code: 'incomplete', message } : [];
    });
    setIncomplete(unfinished);
    if (unfinished.length === 0) live.submit();
  };
  const items = shown.map((field) => {
    const faults = textOf(problemsAt(field));
    const remark = faults || live.warnings[field.key];
    const id = idOf(field);
    const described = { 'aria-invalid': Boolean(faults), 'aria-describedby': remark ? `${id}-fault` : undefined };
    const item = (
      <Form.Item
        key={field.key}
        label={field.label}
        htmlFor={id}
        required={field.required}
        extra={field.helpText}
        validateStatus={faults ? 'error' : undefined}
        help={
          remark ? (
            <span id={`${id}-fault`} className={faults ? undefined : 'field-warning'}>
              {remark}
            </span>
          ) : undefined
        }
      >
        <FieldInput
          {...described}
          id={id}
          field={field}
          owner={of && { model: of.model, record: { ...values, id: of.id } }}
          value={values[field.key]}
          disabled={!field.editable}
          onChange={(value) => isSending || live.edit(field, value)}
        />
      </Form.Item>
    );
    return { field, item, isFaulty: Boolean(faults) };
  });
  return (
    <Form layout="vertical" className="fields-form" noValidate onFinish={submit}>
      {arrange ? arrange(items) : items.map(({ item }) => item)}
      <Flex vertical gap={16}>
        {live.failure && <Alert type="warning" showIcon title={`The fields could not be checked. ${live.failure}`} />}
        {summary && <Alert type="error" showIcon title={summary} />}
        <Flex wrap gap={8} align="center">
          {children}
          {notice && (
            <Typography.Text role="status" type="secondary">
              {notice}
            </Typography.Text>
          )}
        </Flex>
      </Flex>
    </Form>
  );
}
