import { tableIn } from '../db/session.ts';
import type { StoredForm } from '../forms/stored-forms.ts';
import { askEnableLogic, type Enabling } from '../logic/enable-logic.ts';
import type { Tx } from '../records/context.ts';
import { perCatalog } from '../records/feature.ts';
import { WIDGET, widgetOptionsSchema } from './widget-model.ts';

const HALF_A_ROW = 12;

/** A DynamicDashboardWidget record, with its options read. */
export interface Widget {
  id: number;
  name: string;
  form: number;
  label: string;
  displaySequence: number | null;
  description: string | null;
  enableLogic: number | null;
  coreLogic: number | null;
  type: string;
  options: ReturnType<typeof widgetOptionsSchema.parse>;
}

const allWidgets = perCatalog(async (tx): Promise<Widget[]> => {
  const { rows } = await tx.client.query<Omit<Widget, 'options'> & { options: string | null }>(
    `select * from ${tableIn(tx, WIDGET.name)} order by "displaySequence", id`,
  );
  return rows.map((row) => ({ ...row, options: widgetOptionsSchema.parse(JSON.parse(row.options ?? '{}')) }));
});

/** In display order. */
export async function widgetsOf(tx: Tx, dashboard: StoredForm): Promise<Widget[]> {
  return (await allWidgets(tx)).filter(({ form }) => form === dashboard.id);
}

export function widgetToJson({ id, name, label, description, type, displaySequence, options }: Widget) {
  const col = options.position?.col ?? options.config?.position?.col ?? HALF_A_ROW;
  return { id, name, label, description, type, displaySequence, col };
}

/** What both of a widget's logics are given. */
export function variablesOf(dashboard: StoredForm, widget: Widget) {
  const form = { id: dashboard.id, name: dashboard.name, label: dashboard.label };
  return { widget: { ...widgetToJson(widget), options: widget.options, form } };
}

export function enablingOf(tx: Tx, dashboard: StoredForm, widget: Widget): Promise<Enabling> {
  return askEnableLogic(tx, widget.enableLogic, variablesOf(dashboard, widget));
}

/** A widget whose enable logic is broken is listed for those who can mend it. */
export async function shownWidgets(tx: Tx, dashboard: StoredForm): Promise<Widget[]> {
  const shown = [];
  for (const widget of await widgetsOf(tx, dashboard)) {
    const { enabled, isBroken } = await enablingOf(tx, dashboard, widget);
    if (enabled || (isBroken && tx.actor.admin)) shown.push(widget);
  }
  return shown;
}
