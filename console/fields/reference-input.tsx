import { useQuery } from '@tanstack/react-query';
import { Select } from 'antd';
import { useState } from 'react';
import { api, type PageOf, path } from '../http/api.ts';
import { type Model, type Reference, type StoredRecord, useModel } from '../http/models.ts';
import type { Control } from './control.ts';

export function labelOf(model: Pick<Model, 'labelField'>, record: StoredRecord): string {
  const value = record[model.labelField];
  return String((typeof value === 'object' ? (value as Reference | null)?.label : value) ?? `#${record.id}`);
}

function conditionsFor(model: Model, text: string) {
  if (/^#\d{1,15}$/.test(text)) return { id: Number(text.slice(1)) };
  const label = model.fields.find(({ name }) => name === model.labelField);
  if (label?.type === 'STRING') return text ? { [label.name]: { matchMode: 'contains', value: text } } : {};
  return /^\d{1,15}$/.test(text) ? { id: Number(text) } : {};
}

/** Searches the other model by its label, or by `#` and an id. */
export function ReferenceInput({
  field,
  value,
  onChange,
  ...rest
}: Control<Reference | number | (Reference | number)[]>) {
  const [text, setText] = useState('');
  const { data: model, error: noModel } = useModel(field.model ?? '');
  const chosen = [value ?? []].flat().map((each): Reference => (typeof each === 'number' ? { id: each } : each));
  const unnamed = chosen.filter(({ label }) => label === undefined).map(({ id }) => id);
  const search = (conditions: object, signal: AbortSignal) =>
    api.post<PageOf<StoredRecord>>(
      path`/api/records/${field.model ?? ''}/search`,
      { conditions, limit: 50, sort: model?.labelField, page: 'FINDER', fetchType: 'ONLY_LABEL_FIELD' },
      { signal },
    );
  const found = useQuery({
    queryKey: ['finder', field.model, text],
    queryFn: ({ signal }) => search(conditionsFor(model as Model, text.trim()), signal),
    enabled: model?.rights.read === true,
  });
  const named = useQuery({
    queryKey: ['labels', field.model, unnamed],
    queryFn: ({ signal }) => search({ id: unnamed }, signal),
    enabled: model?.rights.read === true && unnamed.length > 0,
  });
  const optionsOf = (page?: PageOf<StoredRecord>) =>
    page?.items.map((record) => ({ value: record.id, label: labelOf(model as Model, record) })) ?? [];
  const shown = chosen.map(({ id, label }) => ({
    value: id,
    label: label ?? optionsOf(named.data).find((each) => each.value === id)?.label ?? `#${id}`,
  }));
  // Enter takes the first option, so each must fit the text as it is now. Some labels cannot be searched by the server.
  const wanted = text.trim().toLowerCase();
  const fitting = optionsOf(found.data).filter(
    ({ value: id, label }) => label.toLowerCase().includes(wanted) || wanted.replace('#', '') === String(id),
  );
  const absence = found.error?.message ?? (found.data ? 'No match' : 'Searching…');
  const isClosed = noModel !== null || model?.rights.read === false;
  return (
    <Select
      {...rest}
      labelInValue
      allowClear
      virtual={false}
      mode={field.multiple ? 'multiple' : undefined}
      showSearch={{ filterOption: false, onSearch: setText }}
      loading={found.isFetching}
      notFoundContent={isClosed ? `You may not read ${field.model} records.` : absence}
      options={fitting}
      value={field.multiple ? shown : shown[0]}
      onChange={(picked) => {
        const references = [picked ?? []].flat().map(({ value: id, label }) => ({ id, label }));
        setText('');
        onChange?.(field.multiple ? references : (references[0] ?? null));
      }}
    />
  );
}
