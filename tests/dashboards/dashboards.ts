import { stringify } from 'csv-stringify/sync';

/**
 * Imports a dashboard with `{ name: { type, code, enable, options, ...columns } }` as its widgets, in that order.
 * `code` and `enable` are the texts of their logic.
 */
export async function addDashboard(admin, values, widgets) {
  const dashboard = await admin.create('DynamicForm', { type: 'DASHBOARD', ...values });
  const logic = [];
  const named = (name, code) => {
    if (code) logic.push({ name, code });
    return code ? name : '';
  };
  const rows = Object.entries(widgets).map(([name, { type = 'STATISTIC', code, enable, options, ...rest }], index) => ({
    name,
    'form.name': dashboard.name,
    type,
    displaySequence: index,
    'coreLogic.name': named(`${name} core`, code),
    'enableLogic.name': named(`${name} enable`, enable),
    options: JSON.stringify(options),
    ...rest,
  }));
  if (logic.length > 0) await admin.mustLoad('DynamicLogic', stringify(logic, { header: true }));
  await admin.mustLoad('DynamicDashboardWidget', stringify(rows, { header: true }));
  return dashboard;
}
