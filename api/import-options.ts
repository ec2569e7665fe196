import type { z } from 'zod';
import { importOptionsSchema } from '../core/imports/options.ts';
import { text } from './route.ts';

const options = importOptionsSchema.shape;

/** What a request says about a file to import or to inspect, in its query or in the fields before the file. */
export const submission = importOptionsSchema.extend({
  model: text.optional().describe("By default the file's name gives it: `Order_april.csv` is for `Order`."),
  fileName: text.max(255).optional().describe("The file's name, for a raw upload."),
  ...explained({
    keys: 'Key columns, besides those marked `(*)`.',
    mapping: 'From header to column, or to null to ignore it.',
    ignoreUnknownColumns: 'Warns of unknown columns instead of refusing the file.',
    ignoreBlanks: 'A blank cell keeps the stored value.',
    dryRun: 'Says what would happen, and writes nothing.',
    atomic: 'Writes all rows or none.',
    encoding: 'Such as `utf-8` or `windows-1252`. Detected by default.',
    delimiter: 'One character, or `tab`. Detected by default.',
    escape: '`double` or `backslash`. Detected by default.',
    headerRow: 'Counts from 1. Detected by default.',
    sheet: "A workbook's sheet.",
    dateFormat: 'Such as `dd/MM/yyyy`. Detected by default.',
    decimalSeparator: 'Detected by default.',
    invalidLookupBehavior: '`fail` or `skip`, for command files.',
    timeZone: "The zone of times without an offset, such as `Europe/Berlin`. By default the tenant's.",
  }),
});

function explained(descriptions: Record<keyof typeof options, string>): typeof options {
  const entries = Object.entries<z.ZodType>(options).map(([name, schema]) => [
    name,
    schema.describe(descriptions[name as keyof typeof options]),
  ]);
  return Object.fromEntries(entries);
}
