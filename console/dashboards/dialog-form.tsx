import { Button } from 'antd';
import { FieldsForm } from '../fields/fields-form.tsx';
import { api, path } from '../http/api.ts';
import { type Field, type Model, type StoredRecord, useModel, type Values } from '../http/models.ts';
import { useDo } from '../http/queries.ts';
import { useRecordOnce } from '../http/record-once.ts';
import { Loaded } from '../parts/page.tsx';

interface DialogFormProps {
  model: string;
  /** Without it, a record is created. */
  id?: number;
  /** The fields to show, in order, each with what differs from the model's. */
  fields: Record<string, Partial<Field>>;
  /** The first values of a new record, whether or not their fields are shown. */
  starting?: Values;
  onCreated?(record: StoredRecord): unknown;
  onClose(): void;
}

type EditorProps = DialogFormProps & { described: Model; record?: StoredRecord };

function Editor({ model, described, record, fields, starting, onCreated, onClose }: EditorProps) {
  const shown = Object.entries(fields).flatMap(([name, own]) => {
    const field = described.fields.find((each) => each.name === name);
    return field ? [{ ...field, editable: field.editable || !record, ...own }] : [];
  });
  const url = path`/api/records/${model}`;
  const save = useDo(
    async ({ all, changed }: { all: Values; changed: Values }) => {
      if (record) return api.patch(`${url}/${record.id}`, { ...changed, version: record.version });
      const given = Object.entries({ ...starting, ...all }).filter(([, value]) => value !== null);
      const created = await api.post<StoredRecord>(url, Object.fromEntries(given));
      return onCreated?.(created);
    },
    { showsError: true, onDone: onClose },
  );
  return (
    <FieldsForm
      fields={shown}
      initial={record ?? starting}
      error={save.error}
      isSending={save.isPending}
      onSubmit={save.mutate}
      arrange={(items) => <div className="paired-fields">{items.map(({ item }) => item)}</div>}
    >
      <Button type="primary" htmlType="submit" loading={save.isPending}>
        Save
      </Button>
      <Button onClick={onClose}>Cancel</Button>
    </FieldsForm>
  );
}

function StoredEditor(props: EditorProps & { id: number }) {
  return (
    <Loaded query={useRecordOnce(path`/api/records/${props.model}/${props.id}`)}>
      {(found) => <Editor {...props} record={found} />}
    </Loaded>
  );
}

/** Creates or edits a record with some of its fields. */
export function DialogForm({ id, ...props }: DialogFormProps) {
  return (
    <Loaded query={useModel(props.model)}>
      {(described) =>
        id === undefined ? (
          <Editor {...props} described={described} />
        ) : (
          <StoredEditor {...props} described={described} id={id} />
        )
      }
    </Loaded>
  );
}
