import { useQuery } from '@tanstack/react-query';
import { App, Button, Card } from 'antd';
import { useEffect, useRef } from 'react';
import { useBeforeUnload, useBlocker, useNavigate, useParams, useSearchParams } from 'react-router';
import { FieldsForm } from '../fields/fields-form.tsx';
import { labelOf } from '../fields/reference-input.tsx';
import { api, path } from '../http/api.ts';
import { type Field, type Model, type StoredRecord, useModel, type Values } from '../http/models.ts';
import { useDo } from '../http/queries.ts';
import { LinkButton } from '../parts/link-button.tsx';
import { Loaded, Page } from '../parts/page.tsx';
import { presented } from './built-ins.ts';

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

function hintFor({ defaultValue, secret, type, options }: Field, record?: StoredRecord): string | undefined {
  if (secret && record) return 'Leave it empty to keep it.';
  if (record || !defaultValue || type === 'BOOLEAN' || options) return undefined;
  return `If left empty: ${defaultValue === '$ROOT_ORG$' ? 'the root organization' : defaultValue}`;
}

/** The defaults that a control would otherwise belie, and what the URL gives. */
function startingValues(fields: Field[], params: URLSearchParams): Values {
  const startOf = ({ name, type, model, options, defaultValue }: Field) => {
    const given = params.get(name);
    if (type === 'BOOLEAN')
      return (given ?? defaultValue) ? /^(true|y|yes|1)$/i.test(given ?? defaultValue ?? '') : undefined;
    if (given !== null) return model ? Number(given) : given;
    return options?.find(({ value, label }) => [value, label].includes(defaultValue ?? ''))?.value;
  };
  return Object.fromEntries(fields.filter(({ multiple }) => !multiple).map((field) => [field.key, startOf(field)]));
}

function Editor({ model, record }: { model: Model; record?: StoredRecord }) {
  const navigate = useNavigate();
  const [params] = useSearchParams();
  const isUnsaved = useUnsaved();
  const list = path`/records/${model.name}`;
  const fields = presented(model)
    .filter(({ isDerived, mappedBy }) => !isDerived && !mappedBy)
    .map((field) => ({
      ...field,
      editable: field.editable || !record,
      required: field.required && !field.defaultValue,
      helpText: hintFor(field, record),
    }));
  const initial = record
    ? Object.fromEntries(fields.map(({ key, secret }) => [key, secret ? null : record[key]]))
    : startingValues(fields, params);
  const save = useDo(
    ({ all, changed }: { all: Values; changed: Values }) => {
      // A field that is left out takes its default, or stays as it is.
      if (record) return api.patch<StoredRecord>(`/api${list}/${record.id}`, { ...changed, version: record.version });
      const isUnticked = ({ key, type, required }: Field) => type === 'BOOLEAN' && required && all[key] === null;
      const given = [
        ...Object.entries(all).filter(([, value]) => value !== null),
        ...fields.filter(isUnticked).map(({ key }) => [key, false]),
      ];
      return api.post<StoredRecord>(`/api${list}`, Object.fromEntries(given));
    },
    {
      showsError: true,
      onDone(saved) {
        isUnsaved.current = false;
        void navigate(model.rights.read ? `${list}/${saved.id}` : '/', {
          replace: true,
          state: { warnings: saved['@warnings'], atFields: saved['@fieldWarnings'] },
        });
      },
    },
  );
  const onEdit = () => {
    isUnsaved.current = true;
  };
  return (
    <Page
      title={
        record
          ? `Edit ${labelOf(model, record)}`
          : `New ${model.label.replace(/^.(?=[a-z])/, (first) => first.toLowerCase())}`
      }
      parent={{ title: model.label, to: list }}
    >
      <Card>
        <FieldsForm fields={fields} initial={initial} error={save.error} onSubmit={save.mutate} onEdit={onEdit}>
          <Button type="primary" htmlType="submit" loading={save.isPending}>
            Save
          </Button>
          <LinkButton to={record ? `${list}/${record.id}` : list}>Cancel</LinkButton>
        </FieldsForm>
      </Card>
    </Page>
  );
}

/** The record is read once, so that its version is the one whose values the user saw. */
function Stored({ model, id }: { model: Model; id: string }) {
  const record = useQuery({
    queryKey: ['editing', model.name, id],
    queryFn: ({ signal }) => api.get<StoredRecord>(path`/api/records/${model.name}/${id}`, signal),
    staleTime: 'static',
    gcTime: 0,
  });
  return <Loaded query={record}>{(found) => <Editor model={model} record={found} />}</Loaded>;
}

export function RecordEdit() {
  const { model = '', id } = useParams();
  return (
    <Loaded query={useModel(model)}>
      {(found) => (id ? <Stored key={`${model} ${id}`} model={found} id={id} /> : <Editor key={model} model={found} />)}
    </Loaded>
  );
}
