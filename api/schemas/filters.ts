import { z } from 'zod';
import { conditionsSchema } from '../../core/filters/search.ts';
import { maybeText, typedAs } from './common.ts';

export const conditions = conditionsSchema.meta({
  id: 'Conditions',
  description: 'Conditions by field, or an array of them. A record must meet all. A plain value is short for `=`.',
  examples: [{ id: { matchMode: '>', value: 0 } }],
});

export const filterJson = typedAs<object>(
  z
    .object({
      id: z.int(),
      model: z.string(),
      name: z.string(),
      label: maybeText,
      icon: maybeText,
      description: maybeText,
      displaySequence: z.int().nullable(),
      isDefault: z.boolean().nullable(),
      conditions,
      own: z.boolean().describe('Whether the caller saved it, and so may change it.'),
      problem: maybeText.describe('Why it cannot run.'),
    })
    .meta({ id: 'Filter', description: 'Stored conditions on a model.' }),
);
