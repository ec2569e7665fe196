import type { RefusalKind } from '../errors.ts';
import { type Problem, Refusal } from '../errors.ts';
import type { Model } from '../models/model.ts';

const REFUSAL_KINDS: Record<string, RefusalKind | undefined> = {
  forbidden: 'forbidden',
  duplicate: 'conflict',
  referenced: 'conflict',
  data_in_the_way: 'conflict',
  hook_interrupted: 'invalid',
  hook_failed: 'invalid',
};

export function refusalFor(problems: Problem[]): Refusal {
  const code = problems[0]?.code ?? '';
  const kind = REFUSAL_KINDS[code];
  const message = problems.map((problem) => problem.message).join(' ');
  return new Refusal(kind ?? 'invalid', kind ? code : 'invalid_record', message, problems);
}

export function refuseReadOnly(model: Model): void {
  if (model.readOnly)
    throw new Refusal('forbidden', 'read_only', `${model.name} records are written by Millrace alone.`);
}

export function noSuchRecord(model: Model, id: number): Refusal {
  return new Refusal('missing', 'record_not_found', `There is no ${model.name} with id ${id}.`);
}
