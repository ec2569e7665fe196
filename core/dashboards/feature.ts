import type { Problem } from '../errors.ts';
import { FORM } from '../forms/form-models.ts';
import { storedForms } from '../forms/stored-forms.ts';
import { parseInfo, parseSetting } from '../models/check-definitions.ts';
import type { Values } from '../models/model.ts';
import type { Behaviour, Feature, Tx } from '../records/context.ts';
import { renewCatalog } from '../records/feature.ts';
import { follow, removeParts } from '../records/parts.ts';
import { isObject } from '../values/exact-json.ts';
import { quoted } from '../values/unreadable.ts';
import { isDashboard } from './dashboards.ts';
import { dashboardInfoSchema, WIDGET, widgetOptionsSchema } from './widget-model.ts';

function checkDashboard(form: Values | undefined): Problem[] {
  const problems: Problem[] = [];
  // The form's own check refuses an extInfo that is no object.
  if (form && isDashboard(form) && isObject(JSON.parse(String(form.extInfo ?? null))))
    parseInfo(form.extInfo, dashboardInfoSchema, problems);
  return problems;
}

async function widgetBehaviour(tx: Tx): Promise<Behaviour> {
  const forms = await storedForms(tx);
  return {
    derive: (record, before) => follow(record, before, 'label', 'name'),
    check(_write, after) {
      const problems: Problem[] = [];
      const form = forms.find(({ id }) => id === after?.form);
      if (form && !isDashboard(form)) {
        const message = `The form ${quoted(form.name)} has the type ${form.type}. A widget needs one of type DASHBOARD.`;
        problems.push({ column: 'form', code: 'invalid_definition', message });
      }
      parseSetting('options', after?.options, widgetOptionsSchema, problems);
      return problems;
    },
    afterWrite: renewCatalog,
  };
}

export const DASHBOARDS: Feature = {
  models: [WIDGET],
  behaviours: {
    [FORM.name]: {
      check: (_write, after) => checkDashboard(after),
      beforeWrite: (tx, changes) => removeParts(tx, changes, WIDGET.name, 'form'),
    },
  },
  behaviourFor: (tx, model) => (model.name === WIDGET.name ? widgetBehaviour(tx) : undefined),
};
