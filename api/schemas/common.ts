// The schemas in this folder describe answers, and parse nothing. One with an `id` is a component of the document.
import { z } from 'zod';

/** For a value that `core` types more loosely than it is. The tests' check of answers holds it to the schema instead. */
export function typedAs<T>(schema: z.ZodType<T>): z.ZodType<T> {
  return schema;
}

export const moment = typedAs<Date | string>(z.iso.datetime());

export const count = z.int().min(0);

export const maybeText = z.string().nullable();

export const history = z.url().nullable().describe("The job's page in Temporal's UI. Only administrators get one.");

export const sentences = z.array(z.string());

/** An object whose keys a deployment chooses. */
export function freeObject(description: string) {
  return typedAs<object>(z.record(z.string(), z.unknown()).describe(description));
}

export const labelled = { id: z.int(), name: z.string(), label: z.string() };

export function listOf<Item extends z.ZodType>(item: Item) {
  return z.object({ items: z.array(item), total: count.describe('How many there are, on all pages together.') });
}

export const referenceJson = z
  .object({ id: z.int(), label: maybeText.describe('Null where the caller may not read that record.') })
  .meta({ id: 'Reference', description: 'A reference to a record.' });

export const fieldProblem = {
  column: maybeText.describe('The field, the parameter or the header of a file. Null for the whole record.'),
  code: z.string(),
  message: z.string(),
};

export const fieldProblemJson = z
  .object(fieldProblem)
  .meta({ id: 'FieldProblem', description: 'What is wrong with one value.' });

export const problemJson = z
  .object({
    type: z.string().meta({ examples: ['about:blank'] }),
    title: z.string().describe("The status's name."),
    status: z.int().min(400).max(599),
    code: z.string().meta({ description: 'Stable, for programs to tell causes apart.', examples: ['invalid_request'] }),
    detail: z.string().describe('For people: what is wrong, and what to do.'),
    problems: z.array(fieldProblemJson).optional(),
  })
  .meta({ id: 'Problem', description: 'An RFC 9457 problem document.' });
