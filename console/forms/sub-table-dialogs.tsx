import { Button, Modal } from 'antd';
import { FieldsForm } from '../fields/fields-form.tsx';
import type { Field, Reference, Values } from '../http/models.ts';
import { Grouped } from './grouped.tsx';
import { inputsOf, startingValues, storedValues, valuesOfNew } from './saving.ts';
import type { Showing } from './with-form.tsx';

interface DialogProps<Result> extends Showing {
  list: Field;
  /** Nothing when the user gives up. */
  onClose(result?: Result): void;
}

function Buttons({ onClose }: { onClose(): void }) {
  return (
    <>
      <Button type="primary" htmlType="submit">
        Apply
      </Button>
      <Button onClick={() => onClose()}>Cancel</Button>
    </>
  );
}

/** Gives a stored row's changed values, and all of a new row's. */
export function RowDialog({ form, list, row, onClose }: DialogProps<Values> & { row?: Values & { id?: number } }) {
  const fields = inputsOf(form, row?.id !== undefined).filter(({ name }) => name !== list.mappedBy);
  return (
    <Modal
      open
      title={`${list.label}: ${row ? 'edit a row' : 'add a row'}`}
      footer={null}
      mask={{ closable: false }}
      onCancel={() => onClose()}
    >
      <FieldsForm
        fields={fields}
        of={{ model: form.model, id: row?.id }}
        initial={row ? storedValues(form, row) : startingValues(fields)}
        arrange={(items) => <Grouped groups={form.groups} items={items} />}
        onSubmit={({ all, changed }) => onClose(row?.id ? changed : valuesOfNew(fields, all))}
      >
        <Buttons onClose={onClose} />
      </FieldsForm>
    </Modal>
  );
}

export function ExistingDialog({ model, list, onClose }: DialogProps<number[]>) {
  const field = { ...list, label: model.label, displayComponentType: null, helpText: null, required: false };
  const idsIn = (value: unknown) => ((value ?? []) as Reference[]).map(({ id }) => id);
  return (
    <Modal open title={`${list.label}: add existing records`} footer={null} onCancel={() => onClose()}>
      <FieldsForm fields={[field]} onSubmit={({ all }) => onClose(idsIn(all[field.key]))}>
        <Buttons onClose={onClose} />
      </FieldsForm>
    </Modal>
  );
}
