import type { Model } from '../models/model.ts';

/** A master-detail form with a field of this name shows a tree. Its model need only refer to itself. */
export const CHILDREN = 'children';

/** The reference that leads from a record to the one above it. */
export function parentFieldOf(model: Model): string | undefined {
  const list = model.fieldsByName.get(CHILDREN)?.list;
  const own = model.fields.filter(({ target, list }) => target === model.name && !list).map(({ name }) => name);
  return [list?.kind === 'reference' ? list.ownerColumn : '', 'parent', ...own].find((name) => own.includes(name));
}
