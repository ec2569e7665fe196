import { useQuery } from '@tanstack/react-query';
import { Select } from 'antd';
import { useId, useState } from 'react';
import type { Model } from '../http/models.ts';
import { attributesOf, type Control } from './control.ts';
import { LABELS_ONLY, pickingFor, useChosen, useTargets } from './finder.ts';
import { isSet, objectSetting } from './settings.ts';

interface ListState {
  isOpen: boolean;
  openings: number;
}

function conditionsFor(model: Model, text: string) {
  if (/^#\d{1,15}$/.test(text)) return { id: Number(text.slice(1)) };
  const label = model.fields.find(({ name }) => name === model.labelField);
  if (label?.type === 'STRING') return text ? { [label.name]: { matchMode: 'contains', value: text } } : {};
  return /^\d{1,15}$/.test(text) ? { id: Number(text) } : {};
}

/**
 * Enter takes the first option, so each must answer the text as it is now: there are none while a search is under way.
 * A hook's answer depends on the rest of the form, so it lasts for one opening of the list.
 */
function useOffers({ field, owner }: Control, text: string, { isOpen, openings }: ListState) {
  const defaults = text === '' ? objectSetting(field, 'defaultOptionsCondition') : undefined;
  const asksHook = field.search !== undefined && (text !== '' || !(field.options || defaults));
  const hooked = useQuery({
    queryKey: ['hooked search', useId(), openings, text],
    queryFn: ({ signal }) => field.search?.(text, signal) ?? [],
    enabled: asksHook && isOpen,
    gcTime: 0,
  });
  const { found, references, isClosed } = useTargets(field, (model) => {
    const search = { conditions: defaults ?? conditionsFor(model, text), limit: 50, sort: model.labelField };
    return (
      !asksHook && !field.options && openings > 0 && { ...search, ...pickingFor(field, owner, text), ...LABELS_ONLY }
    );
  });
  const { error, isFetching } = asksHook ? hooked : found;
  // Some labels cannot be searched by the server.
  const wanted = text.toLowerCase();
  const fitting = (field.options?.map(({ value, label }) => ({ id: Number(value), label })) ?? references)?.filter(
    ({ id, label }) => label.toLowerCase().includes(wanted) || wanted.replace('#', '') === String(id),
  );
  const offers = asksHook ? hooked.data : fitting;
  const awaited = isClosed && !asksHook ? `You may not read ${field.model} records.` : 'Searching…';
  return { offers: offers ?? [], isFetching, absence: error?.message ?? (offers ? 'No match' : awaited) };
}

/** Searches the other model by its label, or by `#` and an id. A field's own `search` or `options` take its place. */
export function ReferenceInput(control: Control) {
  const { field, value, onChange } = control;
  const [text, setText] = useState('');
  const [list, setList] = useState<ListState>({ isOpen: false, openings: 0 });
  const { offers, isFetching, absence } = useOffers(control, text.trim(), list);
  const chosen = useChosen(field, value);
  return (
    <Select
      {...attributesOf(control)}
      labelInValue
      allowClear
      virtual={false}
      mode={field.multiple ? 'multiple' : undefined}
      showSearch={!isSet(field, 'disableObjectSearch') && { filterOption: false, onSearch: setText }}
      onOpenChange={(isOpen) => {
        setList({ isOpen, openings: list.openings + Number(isOpen) });
        if (!isOpen) setText('');
      }}
      loading={isFetching}
      notFoundContent={absence}
      options={offers.map(({ id, label }) => ({ value: id, label: label ?? `#${id}` }))}
      value={field.multiple ? chosen : chosen[0]}
      onChange={(picked) => {
        const references = [picked ?? []].flat().map(({ value: id, label }) => ({ id, label }));
        setText('');
        onChange?.(field.multiple ? references : (references[0] ?? null));
      }}
    />
  );
}
