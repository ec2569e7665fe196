import { Alert, App, Button, Card, Typography } from 'antd';
import { Fragment } from 'react';
import { useLocation, useNavigate, useParams } from 'react-router';
import { ActionBar } from '../actions/action-bar.tsx';
import { isCode } from '../fields/field-input.tsx';
import { FieldValue } from '../fields/field-value.tsx';
import { labelOf } from '../fields/reference-input.tsx';
import { api, type Problem, path } from '../http/api.ts';
import { type Field, type Model, type StoredRecord, useModel, useModels } from '../http/models.ts';
import { useDo, useGet } from '../http/queries.ts';
import { LinkButton } from '../parts/link-button.tsx';
import { Loaded, Page } from '../parts/page.tsx';
import { TextBlock, Time } from '../parts/text.tsx';
import { OWN_VIEWS, PARTS, presented } from './built-ins.ts';
import { RelatedList, type Relation } from './related-list.tsx';
import './records.css';

interface Shown {
  model: Model;
  record: StoredRecord;
}

function Value({ field, value }: { field: Field; value: unknown }) {
  if (value === null || (Array.isArray(value) && value.length === 0))
    return <Typography.Text type="secondary">–</Typography.Text>;
  if (field.secret) return <Typography.Text copyable={{ text: String(value) }}>••••••••</Typography.Text>;
  return isCode(field) && typeof value === 'string' ? (
    <TextBlock label={field.label}>{value}</TextBlock>
  ) : (
    <FieldValue field={field} value={value} />
  );
}

function DeleteButton({ model, record }: Shown) {
  const { modal, message } = App.useApp();
  const navigate = useNavigate();
  const removal = useDo(async () => {
    const answer = await api.delete<Partial<StoredRecord> | undefined>(
      path`/api/records/${model.name}/${record.id}?version=${record.version}`,
    );
    for (const warning of answer?.['@warnings'] ?? []) void message.warning(warning, 8);
    await navigate(path`/records/${model.name}`, { replace: true });
  });
  const ask = () =>
    modal.confirm({
      title: `Delete ${labelOf(model, record)}?`,
      content: 'This cannot be undone.',
      okText: 'Delete it',
      okButtonProps: { danger: true },
      focusable: { autoFocusButton: 'cancel' },
      onOk: () => removal.mutate(),
    });
  return (
    <Button danger loading={removal.isPending} onClick={ask}>
      Delete
    </Button>
  );
}

function relationsOf({ model, record }: Shown): Relation[] {
  const lists = model.fields.flatMap(({ name, label, model: target, mappedBy }) => {
    const ownerInfo = { ownerId: record.id, ownerClassName: model.name, columnNameInOwnerClass: name };
    return target && mappedBy ? { heading: label, model: target, field: mappedBy, ownerInfo } : [];
  });
  const parts = (model.builtIn && PARTS[model.name]) || [];
  return [...lists, ...parts.map(([target, field, heading]) => ({ heading, model: target, field }))];
}

function Detail({ model, record }: Shown) {
  const saved: { warnings?: string[]; atFields?: Problem[] } = useLocation().state ?? {};
  const { warnings = [], atFields = [] } = saved;
  const general = [...new Set([...warnings, ...(record['@warnings'] ?? [])])].filter(
    (text) => !atFields.some(({ message }) => message === text),
  );
  const warningAt = ({ name }: Field) =>
    atFields.flatMap(({ column, message }) => (column === name ? message : [])).join(' ');
  const readable = useModels().data?.items.filter(({ rights }) => rights.read) ?? [];
  const [view, viewLabel] = (model.builtIn && OWN_VIEWS[model.name]) || [];
  const buttons = (
    <>
      <ActionBar model={model.name} objectIds={[record.id]} />
      {view && <LinkButton to={`${view}/${record.id}`}>{viewLabel}</LinkButton>}
      {model.rights.delete && <DeleteButton model={model} record={record} />}
      {model.rights.update && (
        <LinkButton type="primary" to={path`/records/${model.name}/${record.id}/edit`}>
          Edit
        </LinkButton>
      )}
    </>
  );
  return (
    <Page
      title={labelOf(model, record)}
      parent={{ title: model.label, to: path`/records/${model.name}` }}
      buttons={buttons}
    >
      {general.map((warning) => (
        <Alert key={warning} showIcon type="warning" title={warning} />
      ))}
      <Card>
        <dl className="record-fields">
          {presented(model)
            .filter(({ name, mappedBy }) => record[name] !== undefined && !mappedBy)
            .map((field) => (
              <Fragment key={field.name}>
                <dt>{field.label}</dt>
                <dd className="as-written">
                  <Value field={field} value={record[field.name]} />
                  {warningAt(field) && (
                    <Alert showIcon type="warning" title={warningAt(field)} className="field-warning" />
                  )}
                </dd>
              </Fragment>
            ))}
        </dl>
      </Card>
      {typeof record.lastUpdated === 'string' && (
        <Typography.Text type="secondary">
          Record {record.id}, last saved <Time at={record.lastUpdated} /> by{' '}
          {String(record.lastUpdatedBy ?? 'Millrace')}
        </Typography.Text>
      )}
      {relationsOf({ model, record })
        .filter((relation) => readable.some(({ name }) => name === relation.model))
        .map((relation) => (
          <RelatedList key={`${record.id} ${relation.heading}`} relation={relation} owner={record.id} />
        ))}
    </Page>
  );
}

export function RecordDetail() {
  const { model = '', id = '' } = useParams();
  const record = useGet<StoredRecord>(path`/api/records/${model}/${id}`);
  return (
    <Loaded query={useModel(model)}>
      {(found) => <Loaded query={record}>{(shown) => <Detail model={found} record={shown} />}</Loaded>}
    </Loaded>
  );
}
