import type { Model } from '../models/model.ts';

/** The variable `objectType`, by which a script knows its model. */
export function objectTypeOf({ id, name, label }: Pick<Model, 'id' | 'name' | 'label'>) {
  return { id, name, shortName: name, label };
}
