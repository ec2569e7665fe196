import { SearchOutlined } from '@ant-design/icons';
import { Flex, Input, Typography } from 'antd';
import { useEffect, useState } from 'react';
import { Link } from 'react-router';
import { labelOf } from '../fields/finder.ts';
import type { StoredRecord } from '../http/models.ts';
import { useSearch } from '../http/search.ts';
import { Loaded } from '../parts/page.tsx';
import { Paged, usePaging } from '../parts/paged-table.tsx';
import { count } from '../parts/text.tsx';
import { useUrlState } from '../parts/url-state.ts';
import { listedFields } from '../records/columns.tsx';
import { titleOf } from './form.ts';
import { useRecordPath } from './origin.ts';
import { RecordValue } from './record-value.tsx';
import type { Showing } from './with-form.tsx';
import './forms.css';

const PAUSE_MILLISECONDS = 250;
const INLINE_HITS = 8;

/** For RENDER hooks. With `conditions`, the search is among the records that belong to another. */
const pageAmong = (conditions: object | undefined, text: string) =>
  conditions && { page: text ? 'RELATED_SEARCH' : 'RELATED' };

/** Calls `onSearch` when the typing pauses. */
export function SearchBox({ label, text, onSearch }: { label: string; text: string; onSearch(text: string): void }) {
  const [typed, setTyped] = useState<string>();
  // biome-ignore lint/correctness/useExhaustiveDependencies: only typing starts the pause anew
  useEffect(() => {
    if (typed === undefined) return undefined;
    const timer = setTimeout(() => onSearch(typed), PAUSE_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [typed]);
  // From here on the box follows `text` again, as when the user goes back.
  if (typed === text) setTyped(undefined);
  return (
    <Input
      allowClear
      type="search"
      className="search-box"
      aria-label={label}
      placeholder={label}
      maxLength={1000}
      prefix={<SearchOutlined aria-hidden />}
      value={typed ?? text}
      onChange={({ target }) => setTyped(target.value)}
    />
  );
}

function Excerpt({ parts }: { parts: string[] }) {
  // biome-ignore lint/suspicious/noArrayIndexKey: the parts of a text have no other identity
  return parts.map((part, index) => (index % 2 === 1 ? <mark key={index}>{part}</mark> : part));
}

/** `isBrief` leaves out the fields without a match. */
function Hits({ records, isBrief, ...showing }: Showing & { records: StoredRecord[]; isBrief?: boolean }) {
  const { model, form } = showing;
  const pathOf = useRecordPath(model);
  const fields = listedFields(showing).filter(({ name }) => name !== model.labelField);
  const hitOf = (record: StoredRecord) => {
    const matches = (record['@matches'] ?? {}) as Record<string, string[] | undefined>;
    const title = matches[model.labelField];
    const shown = fields.filter(({ name }) => matches[name] ?? (form.listsFields && !isBrief && record[name] !== null));
    return (
      <li key={record.id}>
        <Link to={pathOf(record.id)}>{title ? <Excerpt parts={title} /> : labelOf(model, record)}</Link>
        {shown.map((field) => {
          const parts = matches[field.name];
          return (
            <div key={field.name} className={parts ? 'excerpt' : 'record-cell'}>
              <Typography.Text type="secondary">{field.label}: </Typography.Text>
              {parts ? (
                <Excerpt parts={parts} />
              ) : (
                <RecordValue brief model={model.name} record={record} field={field} />
              )}
            </div>
          );
        })}
      </li>
    );
  };
  return <ul className={isBrief ? 'hits brief' : 'hits'}>{records.map(hitOf)}</ul>;
}

/** `conditions` keep it to some of the records. */
export function TextSearch({ conditions, ...showing }: Showing & { conditions?: object }) {
  const { model, form } = showing;
  const [params, change] = useUrlState();
  const text = params.get('q') ?? '';
  const found = useSearch(model.name, {
    form: form.id,
    text,
    conditions,
    ...pageAmong(conditions, text),
    ...usePaging(),
  });
  return (
    <Flex vertical gap={12}>
      <SearchBox label="Search for words" text={text} onSearch={(q) => change({ q, page: null })} />
      <Paged query={found} empty={text ? 'No record has these words.' : 'There are no records yet.'}>
        {(records) => <Hits {...showing} records={records} />}
      </Paged>
    </Flex>
  );
}

/** A box with the best few results right below it. `within` are the forms of the list that it stands above. */
export function InlineTextSearch({
  conditions,
  within = [],
  ...showing
}: Showing & { conditions?: object; within?: number[] }) {
  const { model, form } = showing;
  const [text, setText] = useState('');
  const enabled = text.trim() !== '';
  const found = useSearch(
    model.name,
    { form: [form.id, ...within], text, conditions, ...pageAmong(conditions, text), limit: INLINE_HITS },
    { enabled },
  );
  return (
    <Flex vertical gap={8} role="search">
      <SearchBox label={titleOf(form)} text={text} onSearch={setText} />
      {enabled && (
        <Loaded query={found}>
          {({ items, total }) => (
            <>
              {total > 0 && <Hits isBrief {...showing} records={items} />}
              <Typography.Text role="status" type="secondary">
                {total > items.length ? `The best ${items.length} of ${count(total)}.` : `${count(total)} found.`}
              </Typography.Text>
            </>
          )}
        </Loaded>
      )}
    </Flex>
  );
}
