import { App, Card, Empty, Flex } from 'antd';
import { Link, useNavigate } from 'react-router';
import { ActionBar } from '../actions/action-bar.tsx';
import { labelOf } from '../fields/finder.ts';
import { path } from '../http/api.ts';
import type { Field, Reference, StoredRecord } from '../http/models.ts';
import { useGet } from '../http/queries.ts';
import { Loaded } from '../parts/page.tsx';
import { useShowWarnings } from '../parts/warnings.ts';
import { ListButtons } from '../records/list-buttons.tsx';
import { membersOf } from '../records/list-field.ts';
import { Sections } from '../records/record-detail.tsx';
import { RelatedRecords } from '../records/related-list.tsx';
import type { Form } from './form.ts';
import { FormFrame } from './form-frame.tsx';
import { MasterList } from './master-list.tsx';
import { useRecordPath } from './origin.ts';
import { RecordFields } from './record-fields.tsx';
import { RecordForm } from './record-form.tsx';
import { recordUrl, useRecordToEdit } from './record-reading.ts';
import { InlineTextSearch, TextSearch } from './text-search.tsx';
import { type Showing, Warnings, WithForm } from './with-form.tsx';

type OfRecord = Showing & { id: number };

function Display({ id, isEditable, ...showing }: OfRecord & { isEditable: boolean }) {
  return (
    <Loaded query={useGet<StoredRecord>(recordUrl(showing.form, id))}>
      {(record) => (
        <Flex vertical gap={16}>
          <div>
            <RecordFields form={showing.form} record={record} isEditable={isEditable} />
          </div>
          <Sections {...showing} record={record} />
        </Flex>
      )}
    </Loaded>
  );
}

function Update({ form, id }: OfRecord) {
  const { message } = App.useApp();
  const showWarnings = useShowWarnings();
  const stored = useRecordToEdit(form, id);
  const onSaved = (saved: StoredRecord) => {
    showWarnings(saved);
    void message.success('Saved.');
    void stored.refetch();
  };
  return (
    <Loaded query={stored}>
      {(record) => <RecordForm key={stored.dataUpdatedAt} form={form} record={record} onSaved={onSaved} />}
    </Loaded>
  );
}

/** One record through a form of the detail's type. `only` keeps it to one field. */
function OneRecord({ master, model, id, only }: { master: Form; model: string; id: number; only?: string }) {
  const { detailFormType: wanted = 'INLINE_DISPLAY', detailUpdatable } = master.extInfo;
  const isUpdatable = detailUpdatable ?? (wanted === 'UPDATE' || wanted === 'INLINE_EDITABLE_DISPLAY');
  const type = isUpdatable && wanted !== 'UPDATE' ? 'INLINE_EDITABLE_DISPLAY,UPDATE' : wanted;
  return (
    <WithForm model={model} type={type} objectId={id}>
      {({ form: whole, model: found }) => {
        const fields = whole.fields.filter(({ name }) => name === (only ?? name));
        const props = { id, model: found, form: { ...whole, fields } };
        const mayEdit = isUpdatable && found.rights.update;
        return (
          <Flex vertical gap={16}>
            <Warnings texts={whole.warnings} />
            {mayEdit && wanted === 'UPDATE' ? <Update {...props} /> : <Display {...props} isEditable={mayEdit} />}
          </Flex>
        );
      }}
    </WithForm>
  );
}

/** The records that a search on the right looks through: the detail field's, else the chosen one's children, else itself. */
function searchedBy({ model, form }: Showing, record: StoredRecord, field: Field | undefined) {
  if (field?.model)
    return { model: field.model, conditions: membersOf(field, record[field.name], { model: model.name, record }) };
  return { model: model.name, conditions: { [form.tree?.parentField ?? 'id']: record.id } };
}

function Detail({ record, ...showing }: Showing & { record: StoredRecord }) {
  const { model, form } = showing;
  const { detailFormType: type = '', detailField } = form.extInfo;
  const field = model.fields.find(({ name }) => name === detailField);
  if (type.includes('FULL_TEXT')) {
    const { model: searched, conditions } = searchedBy(showing, record, field);
    const Search = type.startsWith('INLINE') ? InlineTextSearch : TextSearch;
    return (
      <WithForm model={searched} type={type}>
        {(inner) => <Search {...inner} conditions={conditions} />}
      </WithForm>
    );
  }
  if (!field?.model || field.type === 'FILE')
    return <OneRecord master={form} model={model.name} id={record.id} only={field?.name} />;
  const value = record[field.name];
  if (field.multiple)
    return (
      <RelatedRecords
        field={field}
        value={value}
        owner={{ model: model.name, record }}
        withDetails={type === 'CARD_LIST'}
      />
    );
  if (value) return <OneRecord master={form} model={field.model} id={(value as Reference).id} />;
  return <Empty image={Empty.PRESENTED_IMAGE_SIMPLE} description={`${field.label} is empty.`} />;
}

function Chosen({ id, ...showing }: OfRecord) {
  const { model, form } = showing;
  const pathOf = useRecordPath(model);
  return (
    <Loaded query={useGet<StoredRecord>(recordUrl(form, id))}>
      {(record) => (
        <Card
          title={<Link to={pathOf(id)}>{labelOf(model, record)}</Link>}
          extra={<ActionBar compact model={model.name} objectIds={[id]} />}
        >
          <Detail {...showing} record={record} />
        </Card>
      )}
    </Loaded>
  );
}

export function MasterDetail({ id, ...showing }: Showing & { id?: string }) {
  const navigate = useNavigate();
  const chosen = id === undefined ? undefined : Number(id);
  return (
    <FormFrame form={showing.form} buttons={<ListButtons model={showing.model} forms={[showing.form]} />}>
      <div className="master-detail">
        <Card size="small">
          <MasterList
            {...showing}
            chosen={chosen}
            onChoose={(next) => navigate(path`/forms/${showing.form.id}/${next}`)}
          />
        </Card>
        {chosen === undefined ? (
          <Card>
            <Empty image={Empty.PRESENTED_IMAGE_SIMPLE} description="Choose a record to see it here." />
          </Card>
        ) : (
          <Chosen key={chosen} {...showing} id={chosen} />
        )}
      </div>
    </FormFrame>
  );
}
