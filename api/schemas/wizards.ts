import { z } from 'zod';
import { wizardInfoSchema } from '../../core/forms/form-info.ts';
import { count, history, labelled, maybeText, moment, typedAs } from './common.ts';
import { inputJson } from './models.ts';
import { fieldValues } from './records.ts';

const direction = z.enum(['horizontal', 'vertical']);

const outcome = typedAs<string>(
  z.enum(['SUCCESS', 'SUCCESS_WITH_WARNING', 'INTERRUPTED', 'FAILED']).meta({ id: 'StepOutcome' }),
);

const step = z.object({ ...labelled, description: maybeText, icon: maybeText, displaySequence: z.int().nullable() });

/** Of a step that has been deleted, only the name is left. */
const currentStep = step.partial({ id: true, description: true, icon: true, displaySequence: true });

export const wizardJson = z
  .object({ ...labelled, description: maybeText, direction, extInfo: wizardInfoSchema, steps: z.array(step) })
  .meta({ id: 'Wizard', description: 'A wizard that the caller can start.' });

const run = {
  id: z.int(),
  status: z.enum(['RUNNING', 'COMPLETED', 'CANCELLED', 'EXPIRED']),
  revision: count.describe('Send it with a step, so that the step is refused if the run has moved on.'),
  pending: z.boolean().describe('The current step has been submitted, and has yet to be applied.'),
  wizard: z.object(labelled),
  step: currentStep,
  outcome: outcome.nullable(),
  message: maybeText,
  startedAt: moment,
  history,
  expiresAt: moment.nullable(),
  finishedAt: moment.nullable(),
};

export const wizardRunSummaryJson = z
  .object(run)
  .meta({ id: 'WizardRunSummary', description: 'A run of a wizard, without its fields and values.' });

export const wizardRunJson = z
  .object({
    ...run,
    step: currentStep.extend({ fields: z.array(inputJson) }),
    formValues: fieldValues.describe('Keyed `df_<definition name>`.'),
    steps: z.array(step.extend({ done: z.boolean() })),
    direction,
    canGoBack: z.boolean(),
  })
  .meta({ id: 'WizardRun', description: 'A run of a wizard.' });

export const appliedStepJson = z
  .object({
    id: z.int(),
    step: z.string(),
    status: outcome,
    nextStep: maybeText,
    message: maybeText,
    execLog: z.string(),
    startedAt: moment,
    finishedAt: moment,
  })
  .meta({ id: 'AppliedStep', description: 'The exec record of a wizard step.' });
