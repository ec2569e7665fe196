import { EditOutlined } from '@ant-design/icons';
import { Alert, Button, Flex } from 'antd';
import { Fragment, useEffect, useRef, useState } from 'react';
import { isSame } from '../field-hooks/live-form.ts';
import { FieldsForm } from '../fields/fields-form.tsx';
import type { Problem } from '../http/api.ts';
import type { Field, StoredRecord, Values } from '../http/models.ts';
import { useDo } from '../http/queries.ts';
import { useShowWarnings } from '../parts/warnings.ts';
import type { Form } from './form.ts';
import { Grouped } from './grouped.tsx';
import { RecordValue } from './record-value.tsx';
import { inputsOf, saveThrough, storedValues } from './saving.ts';
import './forms.css';

interface Place {
  form: Form;
  record: StoredRecord;
  field: Field;
}

function InlineEditor({ form, record: current, field, onClose }: Place & { onClose(): void }) {
  const [opened] = useState(current);
  // A newer version may arrive meanwhile. It is a conflict only if it has another value for this field.
  const record = isSame(opened[field.name], current[field.name]) ? current : opened;
  const showWarnings = useShowWarnings();
  const box = useRef<HTMLDivElement>(null);
  useEffect(() => box.current?.querySelector<HTMLElement>('input:not([hidden]), textarea, button')?.focus(), []);
  const save = useDo(({ changed }: { changed: Values }) => saveThrough(form, record, changed), {
    showsError: true,
    onDone(saved) {
      showWarnings(saved);
      onClose();
    },
  });
  return (
    <div ref={box} className="inline-editor">
      <FieldsForm
        fields={[{ ...field, group: null }]}
        of={{ model: form.model, id: record.id }}
        initial={storedValues(form, record)}
        error={save.error}
        isSending={save.isPending}
        onSubmit={save.mutate}
      >
        <Button size="small" type="primary" htmlType="submit" loading={save.isPending}>
          Save
        </Button>
        <Button size="small" onClick={onClose}>
          Cancel
        </Button>
      </FieldsForm>
    </div>
  );
}

function InlineValue({ input, ...place }: Place & { input: Field }) {
  const [state, setState] = useState<'idle' | 'editing' | 'edited'>('idle');
  if (state === 'editing') return <InlineEditor {...place} field={input} onClose={() => setState('edited')} />;
  return (
    <Flex gap={4} align="start">
      <div className="record-value">
        <RecordValue model={place.form.model} record={place.record} field={place.field} />
      </div>
      <Button
        type="text"
        size="small"
        className="pencil"
        autoFocus={state === 'edited'}
        aria-label={`Edit ${input.label}`}
        icon={<EditOutlined aria-hidden />}
        onClick={() => setState('editing')}
      />
    </Flex>
  );
}

interface RecordFieldsProps {
  form: Form;
  record: StoredRecord;
  /** Whether each field that the form lets change has its own editor. */
  isEditable?: boolean;
  warnings?: Problem[];
}

/** A list that other records keep, and that has no widget, is a section of its own. */
export function isSection({ mappedBy, displayComponentType }: Field): boolean {
  return Boolean(mappedBy) && !displayComponentType;
}

export function RecordFields({ form, record, isEditable, warnings = [] }: RecordFieldsProps) {
  const inputs = isEditable ? inputsOf(form, true).filter(({ editable }) => editable) : [];
  const items = form.fields.flatMap((field) => {
    const input = inputs.find(({ name }) => name === field.name);
    if ((record[field.name] === undefined && !input) || isSection(field)) return [];
    const warning = warnings.flatMap(({ column, message }) => (column === field.name ? message : [])).join(' ');
    const item = (
      <Fragment key={`${record.id} ${field.name}`}>
        <dt title={field.helpText ?? undefined}>{field.label}</dt>
        <dd className="as-written">
          {input ? (
            <InlineValue form={form} record={record} field={field} input={input} />
          ) : (
            <div className="record-value">
              <RecordValue model={form.model} record={record} field={field} />
            </div>
          )}
          {warning && <Alert showIcon type="warning" title={warning} className="field-warning" />}
        </dd>
      </Fragment>
    );
    return { field, item };
  });
  return <Grouped groups={form.groups} items={items} wrap={(some) => <dl className="record-fields">{some}</dl>} />;
}
