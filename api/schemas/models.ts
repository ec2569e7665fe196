import { z } from 'zod';
import { DATA_TYPE_NAMES } from '../../core/models/model.ts';
import { freeObject, labelled, maybeText, typedAs } from './common.ts';

export const optionJson = z
  .object({ value: z.string(), label: z.string() })
  .meta({ id: 'Option', description: 'A value that a field allows.' });

const ruleJson = typedAs<object>(
  z
    .object({ rule: z.string(), arguments: freeObject("By name, as the rule's definition gives them.") })
    .meta({ id: 'Rule', description: 'A validation rule.' }),
);

/** What a field of a record, of an action and of a wizard step have in common. */
export const field = {
  name: z.string(),
  key: z.string().describe('The key of its value in JSON.'),
  label: z.string(),
  type: typedAs<string>(z.enum(DATA_TYPE_NAMES).meta({ id: 'DataType' })),
  model: maybeText.describe('The model that it refers to.'),
  options: z.array(optionJson).nullable(),
  required: z.boolean(),
  multiple: z.boolean(),
  editable: z.boolean(),
  rules: z.array(ruleJson),
};

export const storage = {
  unique: z.boolean(),
  secret: z.boolean(),
  defaultValue: maybeText.describe('Written like a cell of a file.'),
  mappedBy: maybeText.describe("For a list, the target's reference of which it is the other side."),
};

export const presentation = {
  displayComponentType: maybeText,
  helpText: maybeText,
  extInfo: typedAs<unknown>(freeObject('Settings for its display widget.')),
};

export const inputJson = z
  .object({ ...field, ...presentation, display: z.boolean() })
  .meta({ id: 'Input', description: 'A parameter of an action, or a field of a wizard step.' });

const ofDynamicField = z.object({ ...presentation, display: z.boolean(), displaySequence: z.int().nullable() });

const modelFieldJson = z
  .object({ ...field, ...storage, ...ofDynamicField.partial().shape })
  .meta({ id: 'ModelField', description: 'A field of a model. Only a dynamic one has the optional properties.' });

const model = {
  ...labelled,
  id: typedAs<number | undefined>(z.int()),
  builtIn: z.boolean(),
  labelField: z.string(),
  rights: z.object({ read: z.boolean(), create: z.boolean(), update: z.boolean(), delete: z.boolean() }),
};

export const modelSummaryJson = z
  .object(model)
  .meta({ id: 'ModelSummary', description: "A model, with the caller's rights to it." });

export const modelJson = z
  .object({ ...model, fields: z.array(modelFieldJson) })
  .meta({ id: 'Model', description: 'A model with its fields.' });

export const layoutJson = z
  .object({
    model: z.string(),
    length: z.int().nullable().describe('The characters of a fixed-width record.'),
    fixedWidthFault: maybeText.describe('Why there is no length.'),
    fields: z.array(
      z.object({
        name: z.string(),
        start: z.int().nullable().describe('Counts from 1. Null for a list, and after a field that has no width.'),
        width: z.int().nullable(),
        type: z.string(),
        required: z.boolean(),
        key: z.boolean(),
      }),
    ),
  })
  .meta({ id: 'Layout', description: "A model's record layout in Data Loader files." });
