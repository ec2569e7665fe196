import { Alert, Flex, Form } from 'antd';
import { type ReactNode, useId, useState } from 'react';
import { ApiError, type Problem } from '../http/api.ts';
import type { Field, Values } from '../http/models.ts';
import { FieldInput } from './field-input.tsx';

interface FieldsFormProps {
  fields: Field[];
  /** By each field's `key`. Give the form a new React key to start again from other values. */
  initial?: Values;
  /** The refusal of the last submission. Its problems stand at their fields, and the rest above. */
  error?: Error | null;
  /** `changed` holds only the values that differ from `initial`. An emptied field is null. */
  onSubmit(values: { all: Values; changed: Values }): void;
  onEdit?(all: Values): void;
  /** For the form of a record: its model, and its id once it is stored. */
  of?: { model: string; id?: number };
  /** Lays out the fields that are shown. By default they stand one below the other. */
  arrange?(items: { field: Field; item: ReactNode; isFaulty: boolean }[]): ReactNode;
  /** The buttons. One has `htmlType="submit"`. */
  children: ReactNode;
}

const emptied = (value: unknown) => (value === '' || value === undefined ? null : value);

/** The server checks the values, so that there is one set of rules. */
export function FieldsForm({ fields, initial = {}, error, onSubmit, onEdit, of, arrange, children }: FieldsFormProps) {
  const prefix = useId();
  const [values, setValues] = useState(initial);
  const [first] = useState(initial);
  const shown = fields.filter(({ display }) => display !== false);
  const [incomplete, setIncomplete] = useState<Problem[]>([]);
  const problems = incomplete.length > 0 ? incomplete : error instanceof ApiError ? error.problems : [];
  const problemsAt = ({ key, name }: Field) => problems.filter(({ column }) => column === key || column === name);
  const elsewhere = problems.filter((problem) => !shown.some((field) => problemsAt(field).includes(problem)));
  const summary =
    problems.length === 0
      ? error?.message
      : elsewhere.map(({ message }) => message).join(' ') || 'Check the marked fields.';

  const submit = () => {
    // A browser gives a half-typed date as an empty one, which would erase the stored value.
    const halfTyped = shown.filter(
      (_, index) => (document.getElementById(`${prefix}${index}`) as HTMLInputElement | null)?.validity?.badInput,
    );
    setIncomplete(
      halfTyped.map(({ key }) => ({
        column: key,
        code: 'incomplete',
        message: 'Complete this date, or clear all of it.',
      })),
    );
    if (halfTyped.length > 0) return;
    const all = shown.filter(({ editable }) => editable).map(({ key }) => [key, emptied(values[key])] as const);
    const changed = all.filter(([key, value]) => JSON.stringify(value) !== JSON.stringify(emptied(first[key])));
    onSubmit({ all: Object.fromEntries(all), changed: Object.fromEntries(changed) });
  };
  const edit = (key: string, value: unknown) => {
    setValues((before) => ({ ...before, [key]: value }));
    onEdit?.({ ...values, [key]: value });
  };
  const items = shown.map((field, index) => {
    const faults = problemsAt(field)
      .map(({ message }) => message)
      .join(' ');
    const id = `${prefix}${index}`;
    const described = { 'aria-invalid': Boolean(faults), 'aria-describedby': faults ? `${id}-fault` : undefined };
    const item = (
      <Form.Item
        key={field.key}
        label={field.label}
        htmlFor={id}
        required={field.required}
        extra={field.helpText}
        validateStatus={faults ? 'error' : undefined}
        help={faults ? <span id={`${id}-fault`}>{faults}</span> : undefined}
      >
        <FieldInput
          {...described}
          id={id}
          field={field}
          owner={of && { model: of.model, record: { ...values, id: of.id } }}
          value={values[field.key]}
          disabled={!field.editable}
          onChange={(value) => edit(field.key, value)}
        />
      </Form.Item>
    );
    return { field, item, isFaulty: Boolean(faults) };
  });
  return (
    <Form layout="vertical" className="fields-form" noValidate onFinish={submit}>
      {arrange ? arrange(items) : items.map(({ item }) => item)}
      <Flex vertical gap={16}>
        {summary && <Alert type="error" showIcon title={summary} />}
        <Flex wrap gap={8}>
          {children}
        </Flex>
      </Flex>
    </Form>
  );
}
