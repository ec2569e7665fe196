import { Select, Tag } from 'antd';
import type { PageOf } from '../../http/api.ts';
import { type Field, useModels } from '../../http/models.ts';
import { useGet } from '../../http/queries.ts';
import { attributesOf, type Control, type Shown } from '../control.ts';
import { isJson } from '../json-text.ts';
import { optionLabel, textOf } from '../values.ts';
import { Items } from './items.tsx';
import { OptionInput } from './plain.tsx';

const isJsonList = ({ type }: Field, text: string) => type === 'JSON_STRING' || text.trimStart().startsWith('[');

/** From a field with several values, a JSON array of strings or a text with commas. Nothing where it is none of these. */
export function wordsOf(value: unknown, field: Field): string[] | undefined {
  if (Array.isArray(value)) return value.map(textOf);
  const text = textOf(value);
  if (text === '') return [];
  if (field.options?.some((option) => option.value === text)) return [text];
  if (!isJsonList(field, text)) return text.split(',').flatMap((word) => word.trim() || []);
  const list: unknown = isJson(text) && JSON.parse(text);
  return Array.isArray(list) && list.every((word) => typeof word === 'string') ? list : undefined;
}

interface TagsProps extends Shown {
  toneOf?(word: string): string;
  layout?: 'row' | 'column';
}

export function TagsValue({ field, value, brief, toneOf, layout = 'row' }: TagsProps) {
  return (
    <Items items={wordsOf(value, field) ?? []} brief={brief} layout={layout}>
      {(word) => <Tag className={`value-tag tone-${toneOf?.(word) ?? 'busy'}`}>{optionLabel(field, word)}</Tag>}
    </Items>
  );
}

const METHOD_TONES = new Map(
  Object.entries({
    GET: 'busy',
    POST: 'good',
    PUT: 'warning',
    PATCH: 'warning',
    DELETE: 'bad',
    HEAD: 'plain',
    OPTIONS: 'plain',
  }),
);

const methodTone = (method: string) => METHOD_TONES.get(method.toUpperCase()) ?? 'plain';

export const ChoicesValue = (shown: Shown) => <TagsValue {...shown} toneOf={() => 'plain'} />;
export const TagListValue = (shown: Shown) => <TagsValue {...shown} layout="column" />;
export const MethodValue = (shown: Shown) => <TagsValue {...shown} toneOf={methodTone} />;

/** Writes the words back in the form that the field holds them in. */
export function TagsInput({ suggestions = [], ...control }: Control & { suggestions?: string[] }) {
  const { field, value, onChange } = control;
  if (field.options) return <OptionInput {...control} />;
  const inJson = !field.multiple && isJsonList(field, textOf(value));
  const stored = (words: string[]) => (inJson ? JSON.stringify(words) : words.join(','));
  return (
    <Select
      {...attributesOf(control)}
      allowClear
      virtual={false}
      mode="tags"
      tokenSeparators={field.multiple || inJson ? undefined : [',']}
      notFoundContent="Type one and press Enter"
      options={suggestions.map((word) => ({ value: word }))}
      value={wordsOf(value, field)}
      onChange={(words) => onChange?.(field.multiple ? words : (words.length > 0 && stored(words)) || null)}
    />
  );
}

/** Whoever may not read the roles can still type their names. */
export function RolesInput(control: Control) {
  const enabled = useModels().data?.items.some(({ name, rights }) => name === 'Role' && rights.read) === true;
  const roles = useGet<PageOf<{ authority: string }>>('/api/records/Role?sort=authority&limit=1000', { enabled });
  return <TagsInput {...control} suggestions={roles.data?.items.map(({ authority }) => authority)} />;
}

export function MethodInput({ field, ...control }: Control) {
  const options = [...METHOD_TONES.keys()].map((value) => ({ value, label: value }));
  return <OptionInput {...control} field={{ ...field, options }} />;
}
