import { Card } from 'antd';
import { useNavigate, useParams, useSearchParams } from 'react-router';
import { labelOf } from '../fields/finder.ts';
import { useOrigin, useRecordPath } from '../forms/origin.ts';
import { RecordForm } from '../forms/record-form.tsx';
import { useRecordToEdit } from '../forms/record-reading.ts';
import { type Showing, Warnings, WithForm } from '../forms/with-form.tsx';
import type { StoredRecord } from '../http/models.ts';
import { LinkButton } from '../parts/link-button.tsx';
import { Loaded, Page } from '../parts/page.tsx';

export function Editor({ model, form, record }: Showing & { record?: StoredRecord }) {
  const navigate = useNavigate();
  const [origin, pathOf] = [useOrigin(model), useRecordPath(model)];
  const noun = model.label.replace(/^.(?=[a-z])/, (first) => first.toLowerCase());
  const usual = record ? `Edit ${labelOf(model, record)}` : `New ${noun}`;
  const onSaved = (saved: StoredRecord) =>
    navigate(model.rights.read ? pathOf(saved.id) : '/', {
      replace: true,
      state: { warnings: saved['@warnings'], atFields: saved['@fieldWarnings'] },
    });
  return (
    <Page title={form.extInfo.domainTitle || usual} parent={origin}>
      <Warnings texts={form.warnings} />
      <Card>
        <RecordForm form={form} record={record} onSaved={onSaved}>
          <LinkButton to={record ? pathOf(record.id) : origin.to}>Cancel</LinkButton>
        </RecordForm>
      </Card>
    </Page>
  );
}

export function StoredEditor({ id, ...showing }: Showing & { id: string }) {
  return (
    <Loaded query={useRecordToEdit(showing.form, id)}>{(record) => <Editor {...showing} record={record} />}</Loaded>
  );
}

export function RecordEdit() {
  const { model, id } = useParams();
  const [params] = useSearchParams();
  const needs = id ? [] : [...params.keys()].filter((key) => key !== 'from');
  return (
    <WithForm
      key={`${model} ${id}`}
      model={model}
      type={id ? 'UPDATE' : 'CREATE'}
      name={params.get('form')}
      needs={needs}
      objectId={id}
    >
      {(showing) => (id ? <StoredEditor {...showing} id={id} /> : <Editor {...showing} />)}
    </WithForm>
  );
}
