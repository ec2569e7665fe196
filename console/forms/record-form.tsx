import { App, Button } from 'antd';
import { type ReactNode, useEffect, useRef } from 'react';
import { useBeforeUnload, useBlocker, useSearchParams } from 'react-router';
import { FieldsForm } from '../fields/fields-form.tsx';
import type { StoredRecord, Values } from '../http/models.ts';
import { useDo } from '../http/queries.ts';
import type { Form } from './form.ts';
import { Grouped } from './grouped.tsx';
import { inputsOf, saveThrough, startingValues, storedValues, valuesOfNew } from './saving.ts';

/** Asks before edits are left behind. */
function useUnsaved() {
  const isUnsaved = useRef(false);
  const { modal } = App.useApp();
  const blocker = useBlocker(() => isUnsaved.current);
  useBeforeUnload((event) => isUnsaved.current && event.preventDefault());
  useEffect(() => {
    if (blocker.state !== 'blocked') return;
    modal.confirm({
      title: 'Leave without saving?',
      okText: 'Leave',
      cancelText: 'Stay',
      onOk: blocker.proceed,
      onCancel: blocker.reset,
    });
  }, [blocker, modal]);
  return isUnsaved;
}

interface RecordFormProps {
  form: Form;
  record?: StoredRecord;
  onSaved(record: StoredRecord): void;
  /** Further buttons. */
  children?: ReactNode;
}

export function RecordForm({ form, record, onSaved, children }: RecordFormProps) {
  const [params] = useSearchParams();
  const isUnsaved = useUnsaved();
  const fields = inputsOf(form, record !== undefined);
  const save = useDo(
    ({ all, changed }: { all: Values; changed: Values }) =>
      saveThrough(form, record, record ? changed : valuesOfNew(fields, all)),
    {
      showsError: true,
      onDone(saved) {
        isUnsaved.current = false;
        onSaved(saved);
      },
    },
  );
  const onEdit = () => {
    isUnsaved.current = true;
  };
  return (
    <FieldsForm
      fields={fields}
      of={{ model: form.model, id: record?.id }}
      initial={record ? storedValues(form, record) : startingValues(fields, params)}
      arrange={(items) => <Grouped groups={form.groups} items={items} />}
      error={save.error}
      isSending={save.isPending}
      onSubmit={save.mutate}
      onEdit={onEdit}
    >
      <Button type="primary" htmlType="submit" loading={save.isPending}>
        Save
      </Button>
      {children}
    </FieldsForm>
  );
}
