import { z } from 'zod';
import { recordId } from '../logic/host-method.ts';
import type { RunResult } from '../logic/run-logic.ts';
import { looseName } from '../models/spelling.ts';
import { isObject } from '../values/exact-json.ts';
import { isSafeLink } from '../values/links.ts';
import type { RunStatus } from './action-models.ts';

/** How a run ends. */
export interface Outcome {
  status: Exclude<RunStatus, 'NOT_START' | 'RUNNING'>;
  /** The warning, or why it failed. */
  message?: string;
  execResult?: string;
  redirect?: string;
  download?: number;
  cancelled?: boolean;
}

export function failure(message: string): Outcome {
  return { status: 'FAILED', message };
}

const resultSchema = z.object({
  execResult: z.unknown().optional(),
  redirect: z
    .string('must be text')
    .refine(
      (target) => target === '' || isSafeLink(target),
      'must be a path that starts with "/", or an http or https URL',
    )
    .nullish(),
  download: recordId
    .nullish()
    .catch(Number.NaN)
    .refine((id) => !Number.isNaN(id), 'must be a file, as application.files.create gives it'),
});

function textOf(value: unknown): string | undefined {
  return value === null || value === undefined ? undefined : typeof value === 'string' ? value : JSON.stringify(value);
}

/** What a script returned, or gave to a warning. Anything that is not the documented object is the `execResult` itself. */
function withResult(outcome: Outcome, given: unknown): Outcome {
  const isDocumented = isObject(given) && Object.keys(resultSchema.shape).some((key) => key in given);
  const unknown = isDocumented ? Object.keys(given).find((key) => !Object.hasOwn(resultSchema.shape, key)) : undefined;
  const meant = Object.keys(resultSchema.shape).find((key) => looseName(key) === looseName(unknown ?? ''));
  if (meant) return failure(`The result has "${unknown}". Did you mean "${meant}"?`);
  const { data, error } = resultSchema.safeParse(isDocumented ? given : { execResult: given });
  if (error) return failure(error.issues.map(({ path, message }) => `The ${String(path[0])} ${message}.`).join(' '));
  return {
    ...outcome,
    execResult: textOf(data.execResult),
    redirect: data.redirect || undefined,
    download: data.download ?? undefined,
  };
}

export function outcomeOf({ status, value, data, message }: RunResult): Outcome {
  if (status === 'ok') return withResult({ status: 'SUCCESS' }, value);
  if (status === 'warning')
    return withResult({ status: 'SUCCESS_WITH_WARNING', message: message || 'The action ended with a warning.' }, data);
  return failure(message || 'The action was interrupted by its logic.');
}
