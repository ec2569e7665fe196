import type { UseQueryResult } from '@tanstack/react-query';
import { Breadcrumb, Button, Flex, Result, Skeleton, Typography } from 'antd';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { ApiError } from '../http/api.ts';
import { TabTitle } from '../shell/branding.tsx';

interface PageProps {
  title: string;
  /** The view above this one. */
  parent?: { title: string; to: string };
  beside?: ReactNode;
  buttons?: ReactNode;
  children?: ReactNode;
}

export function Page({ title, parent, beside, buttons, children }: PageProps) {
  return (
    <Flex vertical gap={16}>
      <TabTitle of={title} />
      {parent && <Breadcrumb items={[{ title: <Link to={parent.to}>{parent.title}</Link> }, { title }]} />}
      <Flex wrap gap={12} align="center" justify="space-between">
        <Flex wrap gap={12} align="center">
          <Typography.Title className="page-title">{title}</Typography.Title>
          {beside}
        </Flex>
        <Flex wrap gap={8}>
          {buttons}
        </Flex>
      </Flex>
      {children}
    </Flex>
  );
}

export function Loading() {
  return (
    <div role="status" aria-label="Loading">
      <Skeleton active title={false} paragraph={{ rows: 5 }} />
    </div>
  );
}

const TITLES: Record<number, string | undefined> = {
  400: 'This is not valid',
  422: 'This is not valid',
  403: 'You have no access to this',
  404: 'Not found',
};

export function Failure({ error, retry }: { error: Error; retry?: () => void }) {
  const title = error instanceof ApiError ? TITLES[error.status] : undefined;
  return (
    <div role="alert">
      <Result
        status={title ? 'info' : 'error'}
        title={title ?? 'This could not be loaded'}
        subTitle={error.message}
        extra={retry && !title && <Button onClick={retry}>Try again</Button>}
      />
    </div>
  );
}

/** Shows the loading and the error state of a query, and else its data. */
export function Loaded<T>({ query, children }: { query: UseQueryResult<T>; children: (data: T) => ReactNode }) {
  if (query.data !== undefined) return children(query.data);
  return query.error ? <Failure error={query.error} retry={() => void query.refetch()} /> : <Loading />;
}
