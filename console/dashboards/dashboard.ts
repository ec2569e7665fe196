import { useQuery } from '@tanstack/react-query';
import { api, type PageOf, path } from '../http/api.ts';
import { useMe } from '../http/models.ts';
import { useGet } from '../http/queries.ts';

export const FORM = 'DynamicForm';
export const WIDGET = 'DynamicDashboardWidget';

export interface DashboardSummary {
  id: number;
  name: string;
  label: string;
  description: string | null;
  /** In seconds. */
  refreshInterval: number | null;
}

export interface Widget {
  id: number;
  name: string;
  label: string;
  description: string | null;
  type: string;
  displaySequence: number | null;
  col: number;
}

export interface Dashboard extends DashboardSummary {
  widgets: Widget[];
}

/** Whatever a widget's options and logic gave, so nothing in it can be relied on. */
export type Properties = Record<string, unknown>;

export interface WidgetData extends Widget {
  properties: Properties;
}

const pauseOf = ({ refreshInterval }: DashboardSummary) => (refreshInterval ? refreshInterval * 1000 : false);

export const useDashboards = () => useGet<PageOf<DashboardSummary>>('/api/dashboards');

/** It is refreshed with its widgets, since enable logic may change its mind. */
export const useDashboard = (id: string) => useGet<Dashboard>(path`/api/dashboards/${id}`, { pollWhile: pauseOf });

export const widgetsKey = ({ id }: DashboardSummary) => ['widgets', id];

/** Unlike `useGet`, it also polls a widget that has never loaded. */
export function useWidgetData(dashboard: DashboardSummary, { id }: Widget) {
  return useQuery({
    queryKey: [...widgetsKey(dashboard), id],
    queryFn: ({ signal }) => api.get<WidgetData>(path`/api/dashboards/${dashboard.id}/widgets/${id}`, signal),
    refetchInterval: pauseOf(dashboard),
  });
}

/** Forms, widgets and logic are written by administrators only. */
export const useMayEdit = () => useMe().data?.admin === true;
