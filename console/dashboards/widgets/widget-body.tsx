import type { UseQueryResult } from '@tanstack/react-query';
import { Skeleton } from 'antd';
import { Suspense } from 'react';
import { isEmpty } from '../../fields/values.ts';
import type { WidgetData } from '../dashboard.ts';
import { Contained, Fault } from './fault.tsx';
import { styleOf } from './properties.ts';
import { WIDGET_TYPES } from './widget-types.ts';

function Waiting() {
  return (
    <div role="status" aria-label="Loading">
      <Skeleton active title={false} paragraph={{ rows: 2 }} />
    </div>
  );
}

function Drawn({ data: { type, label, properties }, isLarge }: { data: WidgetData; isLarge: boolean }) {
  const kind = WIDGET_TYPES[type];
  if (!kind) return <Fault>The console does not know the type {type}. Reload the page.</Fault>;
  const { View, value, needs = [] } = kind;
  if (isEmpty(properties[value])) return <p className="widget-empty">Nothing to show</p>;
  const missing = needs.filter((name) => isEmpty(properties[name]));
  if (missing.length > 0) return <Fault>This widget needs {missing.join(' and ')} among its properties.</Fault>;
  return (
    <div style={styleOf(properties.style)}>
      <View type={type} label={label} properties={properties} isLarge={isLarge} />
    </div>
  );
}

interface WidgetBodyProps {
  query: UseQueryResult<WidgetData>;
  isLarge?: boolean;
}

/** After a failed refresh, what was last loaded stays below the reason. */
export function WidgetBody({ query: { data, error }, isLarge = false }: WidgetBodyProps) {
  return (
    <div className={isLarge ? 'widget-body large' : 'widget-body'}>
      {error && <Fault>{error.message}</Fault>}
      {!error && !data && <Waiting />}
      {data && (
        <Contained data={data}>
          <Suspense fallback={<Waiting />}>
            <Drawn data={data} isLarge={isLarge} />
          </Suspense>
        </Contained>
      )}
    </div>
  );
}
