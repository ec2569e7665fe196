import { Button, Card, Typography } from 'antd';
import { useLocation, useNavigate, useParams } from 'react-router';
import { ActionBar } from '../actions/action-bar.tsx';
import { labelOf } from '../fields/finder.ts';
import { useOrigin, useRecordPath } from '../forms/origin.ts';
import { isSection, RecordFields } from '../forms/record-fields.tsx';
import { recordUrl } from '../forms/record-reading.ts';
import { type Showing, Warnings, WithForm } from '../forms/with-form.tsx';
import { api, type Problem, path } from '../http/api.ts';
import { type Model, type StoredRecord, useModels } from '../http/models.ts';
import { useDo, useGet } from '../http/queries.ts';
import { useConfirmDelete } from '../parts/confirm-delete.ts';
import { LinkButton } from '../parts/link-button.tsx';
import { Loaded, Page } from '../parts/page.tsx';
import { Time } from '../parts/text.tsx';
import { useShowWarnings } from '../parts/warnings.ts';
import { OWN_VIEWS, partsOf } from './built-ins.ts';
import { RelatedList, type Relation } from './related-list.tsx';
import './records.css';

type Shown = Showing & { record: StoredRecord };

function DeleteButton({ model, record }: { model: Model; record: StoredRecord }) {
  const showWarnings = useShowWarnings();
  const confirm = useConfirmDelete();
  const navigate = useNavigate();
  const origin = useOrigin(model);
  const removal = useDo(async () => {
    const answer = await api.delete<Partial<StoredRecord> | undefined>(
      path`/api/records/${model.name}/${record.id}?version=${record.version}`,
    );
    showWarnings(answer);
    await navigate(origin.to, { replace: true });
  });
  const ask = () =>
    confirm({
      title: `Delete ${labelOf(model, record)}?`,
      content: 'This cannot be undone.',
      onOk: () => removal.mutate(),
    });
  return (
    <Button danger loading={removal.isPending} onClick={ask}>
      Delete
    </Button>
  );
}

export function Sections({ model, form, record }: Shown) {
  const readable = useModels().data?.items.filter(({ rights }) => rights.read) ?? [];
  const lists = form.fields.filter(isSection).map(
    ({ name, label, model: target, mappedBy, extInfo }): Relation => ({
      heading: label,
      model: target ?? '',
      field: mappedBy ?? '',
      form: extInfo?.displayForm as string | undefined,
      ownerInfo: { ownerId: record.id, ownerClassName: model.name, columnNameInOwnerClass: name },
    }),
  );
  return [...lists, ...partsOf(model, record)]
    .filter((relation) => readable.some(({ name }) => name === relation.model))
    .map((relation) => <RelatedList key={`${record.id} ${relation.heading}`} relation={relation} owner={record.id} />);
}

function Detail({ model, form, record }: Shown) {
  const saved: { warnings?: string[]; atFields?: Problem[] } = useLocation().state ?? {};
  const { warnings = [] } = saved;
  const atFields = saved.atFields?.filter(({ column }) => form.fields.some(({ name }) => name === column)) ?? [];
  const general = [...new Set([...warnings, ...(record['@warnings'] ?? []), ...form.warnings])].filter(
    (text) => !atFields.some(({ message }) => message === text),
  );
  const pathOf = useRecordPath(model);
  const [view, viewLabel] = (model.builtIn && OWN_VIEWS[model.name]) || [];
  const buttons = (
    <>
      <ActionBar model={model.name} objectIds={[record.id]} />
      {view && <LinkButton to={`${view}/${record.id}`}>{viewLabel}</LinkButton>}
      {model.rights.delete && <DeleteButton model={model} record={record} />}
      {model.rights.update && (
        <LinkButton type="primary" to={pathOf(`${record.id}/edit`)}>
          Edit
        </LinkButton>
      )}
    </>
  );
  const isEditable = model.rights.update && form.type === 'INLINE_EDITABLE_DISPLAY';
  return (
    <Page title={labelOf(model, record)} parent={useOrigin(model)} buttons={buttons}>
      <Warnings texts={general} />
      <Card>
        <RecordFields form={form} record={record} isEditable={isEditable} warnings={atFields} />
      </Card>
      {typeof record.lastUpdated === 'string' && (
        <Typography.Text type="secondary">
          Record {record.id}, last saved <Time at={record.lastUpdated} /> by{' '}
          {String(record.lastUpdatedBy ?? 'Millrace')}
        </Typography.Text>
      )}
      <Sections model={model} form={form} record={record} />
    </Page>
  );
}

export function StoredDetail({ id, ...showing }: Showing & { id: string }) {
  const record = useGet<StoredRecord>(recordUrl(showing.form, id));
  return <Loaded query={record}>{(found) => <Detail {...showing} record={found} />}</Loaded>;
}

export function RecordDetail() {
  const { model, id = '' } = useParams();
  return (
    <WithForm model={model} type="INLINE_EDITABLE_DISPLAY,INLINE_DISPLAY" objectId={id}>
      {(showing) => <StoredDetail {...showing} id={id} />}
    </WithForm>
  );
}
