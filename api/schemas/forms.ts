import { z } from 'zod';
import { DISPLAYS } from '../../core/field-hooks/questions.ts';
import { formInfoSchema } from '../../core/forms/form-info.ts';
import { FORM_TYPES } from '../../core/forms/form-models.ts';
import { fieldProblemJson, labelled, listOf, maybeText, referenceJson, sentences, typedAs } from './common.ts';
import { field, optionJson, presentation, storage } from './models.ts';
import { fieldValues } from './records.ts';

export const formTypeJson = z.enum(FORM_TYPES).meta({ id: 'FormType' });

const form = { ...labelled, description: maybeText, type: formTypeJson, model: maybeText };

export const formSummaryJson = z.object(form).meta({ id: 'FormSummary', description: 'A form, without its fields.' });

const formFieldJson = z
  .object({
    ...field,
    ...storage,
    ...presentation,
    updatable: z.boolean().describe('Whether it is still editable once the record exists.'),
    group: maybeText,
    transient: z.boolean().describe('Whether it is worked out and not stored.'),
  })
  .meta({ id: 'FormField', description: 'A field as a form shows it.' });

const group = z.object({
  name: z.string(),
  label: z.string(),
  icon: maybeText,
  helpText: maybeText,
  mode: typedAs<string>(z.enum(['editable', 'readonly'])),
});

export const formJson = z
  .object({
    ...form,
    importEnable: z.boolean(),
    exportEnable: z.boolean(),
    extInfo: formInfoSchema.omit({ conditions: true }),
    listsFields: z.boolean().describe("False where it names no fields, and shows the model's."),
    groups: z.array(group),
    fields: z.array(formFieldJson),
    tree: z.object({ parentField: z.string() }).nullable().describe('Set where a master list is a tree.'),
    timeline: z
      .object({ model: z.string(), start: z.string(), end: z.string(), rowField: maybeText })
      .nullable()
      .describe('Set in a Gantt chart.'),
    warnings: sentences,
  })
  .meta({ id: 'Form', description: 'A form as it stands for the caller.' });

export const fieldHookJson = z
  .object({
    hookType: z.enum(['DEFAULT_VALUE', 'VALIDATION', 'DECIDES', 'SEARCH']),
    trigger: z.string(),
    target: z.string(),
  })
  .meta({ id: 'FieldHook', description: 'A script that runs while a form is filled in.' });

const fieldState = z.object({ display: z.enum(DISPLAYS), required: z.boolean(), options: z.array(optionJson) });

export const fieldHookRunJson = z
  .object({
    fields: z.record(z.string(), fieldState.partial()).describe('What the hooks have decided about each field.'),
    values: fieldValues.describe('The values to put into the form.'),
    reset: z.array(z.string()).describe('The fields to put back to the value that they came with.'),
    problems: z.array(fieldProblemJson),
    warnings: z.record(z.string(), z.string()).describe('By field.'),
  })
  .meta({ id: 'FieldHookRun', description: "What a form's hooks make of it." });

export const offeredRecordsJson = listOf(typedAs<object>(referenceJson)).extend({
  warning: maybeText.describe('Set where the hook is broken, and the records were found by their labels.'),
});
