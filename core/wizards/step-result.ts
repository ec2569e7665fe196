import { z } from 'zod';
import { Refusal } from '../errors.ts';
import { optionsSchema } from '../models/definitions.ts';
import { looseName } from '../models/spelling.ts';
import { isObject } from '../values/exact-json.ts';
import { quoted } from '../values/unreadable.ts';
import { metaSchema } from './metas.ts';
import type { FormValues } from './progress.ts';

const resultSchema = z.object({
  message: z.string().nullish(),
  formValues: z.record(z.string(), z.unknown()).nullish(),
  options: z.array(z.object({ fieldName: z.string(), options: optionsSchema })).nullish(),
  metas: z.array(metaSchema).nullish(),
  nextStepName: z.string().nullish(),
  complete: z.boolean().nullish(),
});

export type StepResult = z.infer<typeof resultSchema>;

export function badResult(fault: string): Refusal {
  return new Refusal('invalid', 'invalid_result', `The result of this step's logic cannot be used. ${fault}`);
}

/** What a script returned, or gave to a warning. It may also be its `formValues` itself, whose keys `held` has. */
export function readResult(given: unknown, held: FormValues): StepResult {
  if (given === undefined || given === null) return {};
  if (!isObject(given)) throw badResult('It must be an object, or nothing.');
  const { data, error } = resultSchema.safeParse(given);
  if (error) throw badResult(error.issues.map(({ path, message }) => `${path.join('.')}: ${message}.`).join(' '));
  if (data.complete && data.nextStepName) throw badResult('It has both complete and nextStepName.');
  const others = Object.entries(given).filter(([key]) => !Object.hasOwn(resultSchema.shape, key));
  // Passing over this slip would send the user down the wrong branch.
  const slip = others.find(([key]) => looseName(key).startsWith('nextstep'));
  if (slip) throw badResult(`Write nextStepName in place of ${quoted(slip[0])}.`);
  const values = others.filter(([key]) => key.startsWith('df_') || Object.hasOwn(held, key));
  return { ...data, formValues: { ...Object.fromEntries(values), ...data.formValues } };
}
