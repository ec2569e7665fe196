import { Refusal } from '../errors.ts';
import type { StoredForm } from '../forms/stored-forms.ts';
import { log } from '../log.ts';
import { askLogic, type RunResult } from '../logic/run-logic.ts';
import type { Tx } from '../records/context.ts';
import { isObject } from '../values/exact-json.ts';
import { enablingOf, variablesOf, type Widget, widgetsOf, widgetToJson } from './widgets.ts';

/** The cause names logic, models and perhaps values. It may also be one that only this viewer meets, hence the log. */
function failure({ actor, tenant }: Tx, widget: Widget, cause = ''): Refusal {
  log.warn({ tenant: tenant.name, user: actor.username, widget: widget.name, cause }, 'widget failed');
  const message = actor.admin ? cause : 'This widget could not be worked out. An administrator can find out why.';
  return new Refusal('invalid', 'widget_failed', message);
}

async function runCoreLogic(tx: Tx, id: number, variables: Record<string, unknown>): Promise<RunResult> {
  const run = await askLogic(tx, { id, whyNoWrites: "A widget's logic cannot write." }, variables);
  if (run.status !== 'ok' || isObject(run.value)) return run;
  const message = `The logic "${run.logicName}" must return an object of properties, such as { data: […] }.`;
  return { status: 'failed', message };
}

async function computedProperties(tx: Tx, dashboard: StoredForm, widget: Widget): Promise<object> {
  if (widget.coreLogic === null) return {};
  const { status, value, message } = await runCoreLogic(tx, widget.coreLogic, variablesOf(dashboard, widget));
  if (status === 'failed') throw failure(tx, widget, message);
  if (status === 'ok' && isObject(value)) return value;
  throw new Refusal('invalid', 'widget_interrupted', message || "The widget's logic stopped.");
}

/** The widget with the properties of its options and, over those, of its core logic. */
export async function widgetData(tx: Tx, dashboard: StoredForm, id: number) {
  const widget = (await widgetsOf(tx, dashboard)).find((each) => each.id === id);
  const enabling = widget && (await enablingOf(tx, dashboard, widget));
  if (widget && enabling?.isBroken && tx.actor.admin) throw failure(tx, widget, enabling.message);
  if (!widget || !enabling?.enabled)
    throw new Refusal('missing', 'widget_not_found', `This dashboard shows no widget with id ${id}.`);
  const { position: _, ...configured } = widget.options.config ?? {};
  const properties = { ...configured, ...(await computedProperties(tx, dashboard, widget)) };
  return { ...widgetToJson(widget), properties };
}
