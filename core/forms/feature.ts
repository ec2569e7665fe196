import type { Problem } from '../errors.ts';
import { parseInfo } from '../models/check-definitions.ts';
import type { Feature } from '../records/context.ts';
import { renewCatalog } from '../records/feature.ts';
import { follow } from '../records/model-behaviours.ts';
import { FORM, formInfoSchema } from './form-models.ts';

export const FORMS: Feature = {
  models: [FORM],
  behaviours: {
    [FORM.name]: {
      derive: (record, before) => follow(record, before, 'label', 'name'),
      check(_write, after) {
        const problems: Problem[] = [];
        parseInfo(after?.extInfo, formInfoSchema, problems);
        return problems;
      },
      afterWrite: renewCatalog,
    },
  },
};
