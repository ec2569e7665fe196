import { Flex } from 'antd';
import { useParams } from 'react-router';
import { Cards } from '../forms/cards.tsx';
import { Finder } from '../forms/finder.tsx';
import { type Form, useDefinedForm } from '../forms/form.ts';
import { FormFrame } from '../forms/form-frame.tsx';
import { useRecordPath } from '../forms/origin.ts';
import { InlineTextSearch } from '../forms/text-search.tsx';
import { type Showing, WithForm } from '../forms/with-form.tsx';
import { type PageOf, withQuery } from '../http/api.ts';
import type { StoredRecord } from '../http/models.ts';
import { useGet } from '../http/queries.ts';
import { useSearch } from '../http/search.ts';
import { Loaded } from '../parts/page.tsx';
import { Paged, PagedTable, usePaging } from '../parts/paged-table.tsx';
import { useUrlState } from '../parts/url-state.ts';
import { columnsOf, type Steering } from './columns.tsx';
import { conditionsIn } from './conditions.ts';
import { FilterBar, type StoredFilter } from './filter-bar.tsx';
import { ListButtons } from './list-buttons.tsx';
import { useListView, ViewTools } from './list-view.tsx';
import { useSelection } from './selection.tsx';
import './records.css';

function useSteering(): Steering {
  const [params, change] = useUrlState();
  const conditions = conditionsIn(params.get('where'));
  const setConditions = (all: object) => {
    const where = JSON.stringify(all);
    change({ where: where === '{}' ? null : where, page: null });
  };
  return {
    conditions,
    sort: params.get('sort'),
    setSort: (sort) => change({ sort, page: null }),
    setConditions,
    setCondition: (field, condition) => setConditions({ ...conditions, [field]: condition }),
  };
}

interface ListProps extends Showing {
  /** A form of another type that this list stands in for. It gives the heading, and its conditions hold too. */
  host?: Form;
  /** Where a record leads, if not to its usual view. */
  pathOf?(id: number): string;
}

function List({ model, form, filters, host, pathOf: ownPath }: ListProps & { filters: StoredFilter[] }) {
  const [params, change] = useUrlState();
  const steering = useSteering();
  const view = useListView(form, host?.type === 'FINDER');
  const usualPath = useRecordPath(model);
  const pathOf = ownPath ?? usualPath;
  const usualFinder = useDefinedForm(model.name, 'FINDER');
  const finder = host?.type === 'FINDER' ? host : usualFinder;
  const forms = host ? [form, host] : [form];
  const formIds = forms.map(({ id }) => id);
  const textSearch = useDefinedForm(model.name, 'INLINE_FULL_TEXT_SEARCH_LIST');
  const wanted = params.get('filter');
  const chosen = filters.find(({ id, isDefault }) => (wanted === null ? isDefault : String(id) === wanted));
  const selection = { form: formIds, conditions: steering.conditions, filter: chosen?.id, sort: steering.sort };
  const isFiltered = chosen !== undefined || Object.keys(steering.conditions).length > 0;
  // For RENDER hooks. A form's own conditions do not make its list a search.
  const page = `${host?.type === 'FINDER' ? 'FINDER' : 'LIST'}${isFiltered ? '_SEARCH' : ''}`;
  const found = useSearch(model.name, { ...selection, ...usePaging(), page }, { isLive: view.live?.isOn });
  const ticks = useSelection(model, found.data?.items);
  const empty = isFiltered ? 'No record matches.' : 'There are no records yet.';
  return (
    <FormFrame form={host ?? form} buttons={<ListButtons model={model} forms={forms} selection={selection} />}>
      {textSearch && <InlineTextSearch model={model} form={textSearch} within={formIds} />}
      {finder && view.finder.isOn && <Finder form={finder} steering={steering} />}
      <Flex wrap gap={8} justify="space-between" className="list-tools">
        <FilterBar
          model={model}
          fields={[...form.fields, ...(finder?.fields ?? []), ...model.fields]}
          filters={filters}
          chosen={chosen}
          steering={steering}
          onChoose={(id, isSaved) => change({ filter: id ?? 'none', page: null, ...(isSaved && { where: null }) })}
        />
        {ticks.bar || <ViewTools view={view} hasFinder={finder !== undefined} refresh={() => void found.refetch()} />}
      </Flex>
      {view.cards.isOn ? (
        <Paged query={found} empty={empty}>
          {(records) => (
            <Cards
              {...{ model, form, records, pathOf }}
              perRow={form.extInfo.defaultRecordsPerRow}
              tools={ticks.cardTools}
            />
          )}
        </Paged>
      ) : (
        <PagedTable<StoredRecord>
          query={found}
          empty={empty}
          rowSelection={ticks.rowSelection}
          columns={[...columnsOf({ model, form }, { steering, pathOf }), ticks.column]}
        />
      )}
    </FormFrame>
  );
}

export function FormList(props: ListProps) {
  const filters = useGet<PageOf<StoredFilter>>(withQuery('/api/filters', { model: props.model.name }));
  return <Loaded query={filters}>{({ items }) => <List {...props} filters={items} />}</Loaded>;
}

export function RecordList() {
  const { model } = useParams();
  return (
    <WithForm key={model} model={model} type="LIST">
      {(showing) => <FormList {...showing} />}
    </WithForm>
  );
}
