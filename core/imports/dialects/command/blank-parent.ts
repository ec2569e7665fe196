import type { Problem } from '../../../errors.ts';
import type { Model } from '../../../models/model.ts';
import type { Intent } from '../../apply/intent.ts';
import type { Column } from '../../plan/column.ts';
import { keyFields, type Plan } from '../../plan/plan.ts';
import type { FilePlan } from './file-plan.ts';
import { isUnique } from './links.ts';

/** A table's identifiers, or else those of the tables above it. */
function identifiersOf(file: FilePlan, model: Model): Column[] {
  const own = file.plans.find((plan) => plan.model === model)?.keys ?? [];
  if (own.length > 0) return own;
  return file.links.flatMap(({ child, parent }) => (child === model ? identifiersOf(file, parent) : []));
}

/** Without the parent that it is identified within, a child would match the records of every parent. */
export function blankParentProblem(file: FilePlan, filled: Plan[], { creates }: Intent): Problem | undefined {
  const planOf = (model: Model) => filled.find((plan) => plan.model === model);
  const needsNoMore = ({ model, keys }: Plan): boolean => {
    const toParents = file.links.filter(
      ({ child, parent }) => child === model && planOf(parent) && identifiersOf(file, parent).length > 0,
    );
    if (
      isUnique(
        model,
        [...keys, ...toParents].map(({ field }) => field),
      )
    )
      return true;
    if (keys.length > 0) return false;
    // A table without an identifier is found through its children, or else is a new record.
    const children = file.links.flatMap(({ child, parent }) => (parent === model && planOf(child)) || []);
    const isFoundAlone = (child: Plan) => isUnique(child.model, keyFields(child));
    return children.some(isFoundAlone) || (creates && children.every((child) => child.keys.length === 0));
  };
  for (const { child, parent } of file.links) {
    const plan = planOf(child);
    if (!plan || planOf(parent)) continue;
    const headers = identifiersOf(file, parent).map(({ header }) => header);
    if (headers.length === 0 || needsNoMore(plan)) continue;
    const message = `The row's ${child.name} is identified within its ${parent.name}, which is blank. Fill in ${headers.join(', ')}.`;
    return { column: headers[0] ?? null, code: 'empty_key', message };
  }
  return undefined;
}
