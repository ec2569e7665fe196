import { z } from 'zod';
import { isTimeZone } from '../values/time-zones.ts';

const flag = z.union([z.boolean(), z.literal('').transform(() => true), z.stringbool()], 'Expected true or false');

/** A list, or the same as comma-separated or JSON text, which is how a query string carries it. */
const keys = z.preprocess(
  (value) => (typeof value === 'string' ? (jsonOr(value.startsWith('[') ? value : '') ?? value.split(',')) : value),
  z.array(z.string().trim().min(1)),
);

const mappingEntry = z.union([
  z.string(),
  z.strictObject({ column: z.string().optional(), converter: z.string().min(1) }),
]);

const mapping = z.preprocess(
  (value) => (typeof value === 'string' ? jsonOr(value) : value),
  z.record(z.string(), mappingEntry.nullable(), 'Expected JSON such as {"Item no":"sku(*)","Remark":null}'),
);

function jsonOr(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

export const importOptionsSchema = z.strictObject({
  keys: keys.optional(),
  mapping: mapping.optional(),
  ignoreUnknownColumns: flag.optional(),
  ignoreBlanks: flag.optional(),
  dryRun: flag.optional(),
  atomic: flag.optional(),
  encoding: z.string().optional(),
  delimiter: z.string().optional(),
  escape: z.string().optional(),
  headerRow: z.coerce.number().int().min(1).optional(),
  sheet: z.string().optional(),
  dateFormat: z.string().optional(),
  decimalSeparator: z.enum(['.', ',']).optional(),
  invalidLookupBehavior: z
    .string()
    .toLowerCase()
    .pipe(z.enum(['fail', 'skip']))
    .optional(),
  timeZone: z.string().refine(isTimeZone, 'Expected a time zone such as Europe/Berlin').optional(),
});

export type ImportOptions = z.infer<typeof importOptionsSchema>;
