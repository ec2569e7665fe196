import { z } from 'zod';
import type { RecordJson } from '../../core/records/to-json.ts';
import { count, fieldProblemJson, maybeText, moment, referenceJson, sentences, typedAs } from './common.ts';

export const fieldValueJson = typedAs<unknown>(
  z
    .union([
      z.string().describe('Text, an enum, JSON as text, an ISO 8601 date or time, a LONG or a BIG_DECIMAL.'),
      z.number().describe('An INTEGER or a DOUBLE.'),
      z.boolean(),
      z.null(),
      referenceJson,
      z.array(referenceJson),
      z.array(z.unknown()).describe('The values of a `multiple` field, or what a script gave.'),
      z.looseObject({}).describe('What a script gave, such as a RENDER hook.'),
    ])
    .meta({ id: 'FieldValue', description: "A field's value. Its data type decides the form." }),
);

export const fieldValues = z.record(z.string(), fieldValueJson);

const audit = {
  version: count,
  dateCreated: moment,
  createdBy: maybeText,
  lastUpdated: moment,
  lastUpdatedBy: maybeText,
};

const warnings = sentences.describe("The warnings of the model's hooks.");

export const recordJson = typedAs<RecordJson>(
  z
    .object({
      ...audit,
      '@warnings': warnings,
      '@fieldWarnings': z.array(fieldProblemJson).describe('Those of the warnings that name a field.'),
      '@problems': z.array(fieldProblemJson).describe("The form's transient fields that could not be worked out."),
      '@matches': z
        .record(z.string(), z.array(z.string()))
        .describe('In a text search, an excerpt of each field that matches. Every second text is a match.'),
    })
    .partial()
    .extend({ id: z.int() })
    .catchall(fieldValueJson)
    .meta({
      id: 'Record',
      description: 'A record: a flat object of the fields that `GET /api/models/{model}` describes.',
    }),
);

export const deletionJson = typedAs<RecordJson>(z.object({ '@warnings': warnings }));

export const attachmentJson = typedAs<RecordJson>(
  z
    .object({
      id: z.int(),
      name: z.string(),
      mimeType: z.string(),
      size: z.string().describe('In bytes.'),
      md5: z.string(),
      ...audit,
    })
    .catchall(fieldValueJson)
    .meta({ id: 'Attachment', description: 'A stored file. Write its `id` into a FILE field.' }),
);

export const commentJson = z
  .object({
    id: z.int(),
    author: z.string(),
    text: z.string(),
    createdAt: moment,
    own: z.boolean().describe('Whether the caller wrote it, and so may delete it.'),
  })
  .meta({ id: 'Comment', description: 'A comment on a record.' });
