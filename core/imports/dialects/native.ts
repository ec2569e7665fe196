import { modelNamed } from '../../models/catalog.ts';
import { applyRead, readOnDemand } from '../apply/apply-plan.ts';
import { planColumns } from '../plan/plan.ts';
import type { Dialect } from './dialect.ts';
import { afterHeader, headerIn } from './header.ts';

/** One model, with a header that names its fields. */
export const NATIVE: Dialect = {
  recognises: () => true,
  survey: ({ first, model }) => ({ dialect: 'native', model, header: headerIn(first) }),
  rows: afterHeader,
  layOut({ catalog, actor }, { model, header }, options) {
    const plan = planColumns({ catalog, actor, model: modelNamed(catalog, model), header, options });
    const plans = [plan];
    return {
      plans,
      plansFor: () => plans,
      apply: async (batch, rows) =>
        applyRead(batch, plan, await readOnDemand(batch, plan, rows), { isWholeBatch: true }),
    };
  },
};
