import { readText } from '../../models/data-types.ts';
import type { Field, Model, Values } from '../../models/model.ts';
import { type Image, type KeptField, keptField, restorableFields } from '../../records/undo-steps.ts';
import { Unreadable } from '../../values/unreadable.ts';

/** Reads a step's images as values of the model as it is now. */
export function imageReader(model: Model, kept: KeptField[], timeZone: string) {
  const current = new Map(restorableFields(model).map((field) => [keptField(field).key, field]));
  const columns = kept.map(({ key, name, domain }) => {
    const field = current.get(key);
    return { name, field, isSame: field !== undefined && keptField(field).domain === domain };
  });
  return {
    fields: columns.flatMap(({ field }): Field[] => (field ? [field] : [])),
    read([, , ...earlier]: Image): Values | Unreadable {
      const values: Values = {};
      for (const [index, { name, field, isSame }] of columns.entries()) {
        const value = earlier[index] ?? null;
        const isEmpty = value === null || (Array.isArray(value) && value.length === 0);
        if (!field && isEmpty) continue;
        if (field?.list && value === null) continue;
        const misfit = () => new Unreadable('model_changed', `Its earlier ${name} no longer fits the model.`);
        if (!field || (!isSame && !isEmpty && field.target)) return misfit();
        const converted = isSame || isEmpty ? value : readText(field, String(value), { timeZone });
        if (converted instanceof Unreadable) return misfit();
        values[field.name] = converted;
      }
      return values;
    },
  };
}
