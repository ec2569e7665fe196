// Transient fields, which a step's logic adds to the next step.
import { z } from 'zod';
import { type Input, type Inputs, inputFor } from '../inputs/inputs.ts';
import { inputNamed } from '../inputs/read-inputs.ts';
import { DATA_TYPES } from '../models/data-types.ts';
import { DYNAMIC_PREFIX } from '../models/dynamic-field.ts';
import { DATA_TYPE_NAMES } from '../models/model.ts';

const PLAIN_TYPES = DATA_TYPE_NAMES.filter((type) => DATA_TYPES[type].family !== 'reference');

export const metaSchema = z
  .object({
    key: z.string().nullish(),
    dataIndex: z.string().nullish(),
    title: z.string().nullish(),
    type: z.enum(PLAIN_TYPES).nullish(),
    editable: z.boolean().nullish(),
    updatable: z.boolean().nullish(),
    display: z.boolean().nullish(),
    required: z.boolean().nullish(),
    multiple: z.boolean().nullish(),
    displayComponentType: z.string().nullish(),
    helpText: z.string().nullish(),
  })
  .transform(({ key, dataIndex, editable, updatable, ...rest }) => ({
    ...rest,
    key: dataIndex || key || '',
    editable: editable !== false && updatable !== false,
  }))
  .refine(({ key }) => key !== '', 'It needs a key or a dataIndex')
  .refine(({ key }) => !(key in Object.prototype), 'Its key is a name that every object has');

export type Meta = z.infer<typeof metaSchema>;

/** A meta that names one of the wizard's `defined` fields shows that field, as a summary would. */
export function inputOfMeta(meta: Meta, defined: Inputs): Input {
  const { key, title, editable, display = null, required = null, helpText } = meta;
  const same = inputNamed(defined, key);
  const shown = { label: title ?? same?.label ?? null, editable, display, required, helpText };
  if (same) return inputFor({ ...same.source, ...shown });
  const name = key.startsWith(DYNAMIC_PREFIX) ? key.slice(DYNAMIC_PREFIX.length) : key;
  const definition = { id: 0, name, label: null, fieldType: meta.type ?? 'STRING', optionsJson: null, target: null };
  const { multiple = null, displayComponentType } = meta;
  return { ...inputFor({ ...shown, id: 0, definition, multiple, displayComponentType, extInfo: null }), name: key };
}
