import { z } from 'zod';
import { typedAs } from './common.ts';

export const healthJson = z
  .object({
    status: typedAs<string>(z.literal('ok')),
    workerPolls: z.boolean().nullable().describe('Whether any worker asks for jobs. Null when Temporal does not say.'),
  })
  .meta({ id: 'Health', description: 'The process is ready.' });
