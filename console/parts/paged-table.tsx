import type { UseQueryResult } from '@tanstack/react-query';
import { Empty, Pagination, Table, type TableProps } from 'antd';
import type { ReactNode } from 'react';
import type { PageOf } from '../http/api.ts';
import { Failure, Loaded } from './page.tsx';
import { count } from './text.tsx';
import { useUrlState } from './url-state.ts';

const SIZES = [20, 50, 100];

/** `limit` and `offset` for a list route, from the URL. */
export function usePaging() {
  const [params] = useUrlState();
  const limit = SIZES.find((size) => size === Number(params.get('size'))) ?? 20;
  return { limit, offset: limit * (Math.max(1, Math.floor(Number(params.get('page'))) || 1) - 1) };
}

/** For antd's Pagination. The page is in the URL. */
function usePagination(total: number | undefined) {
  const [, change] = useUrlState();
  const { limit, offset } = usePaging();
  return {
    current: offset / limit + 1,
    pageSize: limit,
    total,
    pageSizeOptions: SIZES,
    showTotal: (all: number) => `${count(all)} in all`,
    onChange: (page: number, size: number) =>
      change({ page: page > 1 ? page : null, size: size === SIZES[0] ? null : size }),
  };
}

interface PagedProps<T> {
  query: UseQueryResult<PageOf<T>>;
  empty: ReactNode;
  children(items: T[]): ReactNode;
}

/** A page of a list that is no table. */
export function Paged<T>({ query, empty, children }: PagedProps<T>) {
  const pagination = usePagination(query.data?.total);
  return (
    <Loaded query={query}>
      {({ items, total }) =>
        total === 0 ? (
          <Empty image={Empty.PRESENTED_IMAGE_SIMPLE} description={empty} />
        ) : (
          <>
            {children(items)}
            <Pagination align="end" style={{ flexWrap: 'wrap', rowGap: 8 }} {...pagination} />
          </>
        )
      }
    </Loaded>
  );
}

interface PagedTableProps<T> extends TableProps<T> {
  query: UseQueryResult<PageOf<T>>;
  empty: ReactNode;
}

export function PagedTable<T extends object>({ query, empty, ...table }: PagedTableProps<T>) {
  const pagination = usePagination(query.data?.total);
  if (query.error && !query.data) return <Failure error={query.error} retry={() => void query.refetch()} />;
  return (
    <Table<T>
      rowKey="id"
      size="middle"
      scroll={{ x: 'max-content' }}
      loading={query.isPending || query.isPlaceholderData}
      dataSource={query.data?.items}
      locale={{
        emptyText: query.data ? <Empty image={Empty.PRESENTED_IMAGE_SIMPLE} description={empty} /> : 'Loading',
      }}
      pagination={pagination}
      {...table}
    />
  );
}
