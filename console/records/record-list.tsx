import { CloudUploadOutlined, DownloadOutlined, PlusOutlined } from '@ant-design/icons';
import { Button, Dropdown, Flex } from 'antd';
import { useState } from 'react';
import { useParams } from 'react-router';
import { ActionBar } from '../actions/action-bar.tsx';
import { labelOf } from '../fields/reference-input.tsx';
import { type PageOf, path, withQuery } from '../http/api.ts';
import { download } from '../http/download.ts';
import { type Model, type StoredRecord, useModel } from '../http/models.ts';
import { useDo, useGet } from '../http/queries.ts';
import { LinkButton } from '../parts/link-button.tsx';
import { Loaded, Page } from '../parts/page.tsx';
import { PagedTable, usePaging, useUrlState } from '../parts/paged-table.tsx';
import { count } from '../parts/text.tsx';
import { columnsOf, type Steering } from './columns.tsx';
import { conditionsIn } from './conditions.ts';
import { FilterBar, type StoredFilter } from './filter-bar.tsx';
import { useSearch } from './search.ts';
import './records.css';

const FORMATS = [
  { key: 'csv', label: 'CSV' },
  { key: 'xlsx', label: 'Excel workbook' },
];

function useSteering(): Steering {
  const [params, change] = useUrlState();
  const conditions = conditionsIn(params.get('where'));
  return {
    conditions,
    sort: params.get('sort'),
    setSort: (sort) => change({ sort, page: null }),
    setCondition(field, condition) {
      const where = JSON.stringify({ ...conditions, [field]: condition });
      change({ where: where === '{}' ? null : where, page: null });
    },
  };
}

function ListButtons({ model: { name, rights }, selection }: { model: Model; selection: object }) {
  const exporting = useDo(
    (format: string) => download(path`/api/records/${name}/export`, { body: { ...selection, format } }),
    { keepsViews: true },
  );
  return (
    <>
      <ActionBar model={name} objectIds={[]} />
      <Dropdown autoFocus trigger={['click']} menu={{ items: FORMATS, onClick: ({ key }) => exporting.mutate(key) }}>
        <Button icon={<DownloadOutlined aria-hidden />} loading={exporting.isPending}>
          Export
        </Button>
      </Dropdown>
      {(rights.create || rights.update || rights.delete) && (
        <LinkButton icon={<CloudUploadOutlined aria-hidden />} to={withQuery('/import', { model: name })}>
          Import
        </LinkButton>
      )}
      {rights.create && (
        <LinkButton type="primary" icon={<PlusOutlined aria-hidden />} to={path`/records/${name}/new`}>
          New
        </LinkButton>
      )}
    </>
  );
}

function List({ model, filters }: { model: Model; filters: StoredFilter[] }) {
  const [params, change] = useUrlState();
  const steering = useSteering();
  const [ticked, setTicked] = useState<number[]>([]);
  const wanted = params.get('filter');
  const chosen = filters.find(({ id, isDefault }) => (wanted === null ? isDefault : String(id) === wanted));
  const selection = { conditions: steering.conditions, filter: chosen?.id, sort: steering.sort };
  const found = useSearch(model.name, { ...selection, ...usePaging() });
  // An action must not reach a record that has left the screen.
  const selected = ticked.filter((id) => found.data?.items.some((record) => record.id === id));
  const isFiltered = chosen !== undefined || Object.keys(steering.conditions).length > 0;
  return (
    <Page title={model.label} buttons={<ListButtons model={model} selection={selection} />}>
      <Flex wrap gap={8} justify="space-between" className="list-tools">
        <FilterBar
          model={model}
          filters={filters}
          chosen={chosen}
          steering={steering}
          onChoose={(id, isSaved) => change({ filter: id ?? 'none', page: null, ...(isSaved && { where: null }) })}
        />
        {selected.length > 0 && (
          <Flex wrap gap={8} align="center" role="group" aria-label="Selection">
            {count(selected.length)} selected
            <ActionBar model={model.name} objectIds={selected} />
          </Flex>
        )}
      </Flex>
      <PagedTable<StoredRecord>
        query={found}
        empty={isFiltered ? 'No record matches.' : 'There are no records yet.'}
        rowSelection={{
          selectedRowKeys: selected,
          onChange: (keys) => setTicked(keys.map(Number)),
          getCheckboxProps: (record) => ({ 'aria-label': `Select ${labelOf(model, record)}` }),
        }}
        columns={[
          ...columnsOf(model, { steering }),
          {
            key: 'actions',
            title: 'Actions',
            fixed: 'end',
            align: 'center',
            width: 80,
            render: (_, { id }) => <ActionBar compact model={model.name} objectIds={[id]} />,
          },
        ]}
      />
    </Page>
  );
}

export function RecordList() {
  const { model = '' } = useParams();
  const filters = useGet<PageOf<StoredFilter>>(withQuery('/api/filters', { model }));
  return (
    <Loaded query={useModel(model)}>
      {(found) => (
        <Loaded query={filters}>{({ items }) => <List key={found.name} model={found} filters={items} />}</Loaded>
      )}
    </Loaded>
  );
}
