import { z } from 'zod';
import { actionInfoSchema } from '../../core/actions/action-models.ts';
import { MODES, type Mode } from '../../core/actions/modes.ts';
import { ownerInfoSchema } from '../../core/actions/target.ts';
import { count, history, labelled, maybeText, moment, typedAs } from './common.ts';
import { inputJson } from './models.ts';
import { fieldValues } from './records.ts';

const shown = { ...labelled, icon: maybeText, helpText: maybeText };

export const actionJson = z
  .object({
    ...shown,
    mode: z.enum(Object.keys(MODES) as Mode[]),
    confirmType: typedAs<string>(z.enum(['NO_CONFIRM', 'NO_POPUP_NO_CONFIRM', 'DISPLAY_CONFIRM'])),
    confirmMessage: maybeText,
    enableAsync: z.boolean(),
    supportFineTuning: z.boolean(),
    extInfo: actionInfoSchema,
    displaySequence: z.int().nullable(),
    group: z.object(shown).nullable(),
    parameters: z.array(inputJson),
    fits: z.boolean().describe('False for an action on one record, which can be run on each of several in turn.'),
    problem: z.string().nullish().describe('Why its enable logic is broken.'),
  })
  .meta({ id: 'Action', description: 'An action that the caller can run.' });

const download = z.object({ id: z.int(), label: z.string(), mimeType: z.string(), size: count, url: z.string() });

export const actionRunJson = z
  .object({
    id: z.int(),
    action: z.string(),
    model: z.string(),
    objectIds: z.array(z.int()),
    parameters: typedAs<object>(fieldValues.describe('With a mask in place of each password.')),
    ownerInfo: typedAs<object>(ownerInfoSchema).nullable(),
    async: z.boolean(),
    status: z.enum(['NOT_START', 'RUNNING', 'SUCCESS', 'SUCCESS_WITH_WARNING', 'FAILED']),
    cancelled: z.boolean(),
    progress: z.number().nullable(),
    progressMessage: maybeText,
    message: maybeText,
    execResult: maybeText,
    execLog: z.string(),
    redirect: maybeText,
    download: typedAs<object>(download).nullable(),
    rerunOf: z.int().nullable(),
    tuningOf: z.int().nullable(),
    instruction: maybeText,
    seedPackage: z.int().nullable().describe('The seed package that a built-in action has started.'),
    history,
    createdBy: z.string(),
    submittedAt: moment,
    startedAt: moment.nullable(),
    finishedAt: moment.nullable().describe('Null until it has ended.'),
  })
  .meta({ id: 'ActionRun', description: 'A run of an action.' });
