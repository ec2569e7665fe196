import type { Field, Model, StoredRecord } from '../../http/models.ts';
import { useGet } from '../../http/queries.ts';
import { Loaded } from '../../parts/page.tsx';
import type { Column, Form } from '../form.ts';
import { RecordFields } from '../record-fields.tsx';
import { recordUrl } from '../record-reading.ts';
import { type Showing, WithForm } from '../with-form.tsx';

/** The fields that a setting names, under its titles. */
export function namedFields(columns: Column[], form: Form, model: Model): Field[] {
  return columns.flatMap(({ key, title }) => {
    const field = [...form.fields, ...model.fields].find(({ name }) => name === key);
    return field ? { ...field, label: title ?? field.label, group: null } : [];
  });
}

function Fields({ model, form, id, columns }: Showing & { id: number; columns?: Column[] }) {
  const fields = columns ? namedFields(columns, form, model) : form.fields;
  return (
    <Loaded query={useGet<StoredRecord>(recordUrl(form, id))}>
      {(record) => <RecordFields form={{ ...form, fields }} record={record} />}
    </Loaded>
  );
}

export function TaskTooltip({ model, id, columns }: { model: string; id: number; columns?: Column[] }) {
  return (
    <div className="gantt-tooltip">
      <WithForm model={model} type="GANTT_TOOLTIP" objectId={id}>
        {(showing) => <Fields {...showing} id={id} columns={columns} />}
      </WithForm>
    </div>
  );
}
