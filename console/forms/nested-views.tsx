import { type ComponentType, lazy, Suspense } from 'react';
import type { NestedViews } from '../fields/nested.ts';
import { Loading } from '../parts/page.tsx';

function onDemand<Props extends object>(load: () => Promise<ComponentType<Props>>): ComponentType<Props> {
  const View = lazy(async () => ({ default: await load() })) as ComponentType<Props>;
  return (props) => (
    <Suspense fallback={<Loading />}>
      <View {...props} />
    </Suspense>
  );
}

export const NESTED_VIEWS: NestedViews = {
  RelatedRecords: onDemand(async () => (await import('../records/related-list.tsx')).RelatedRecords),
  SubTable: onDemand(async () => (await import('./sub-table.tsx')).SubTable),
};
