import { z } from 'zod';
import { dayOrderIn } from '../values/date-patterns.ts';
import { isTimeZone } from '../values/time-zones.ts';
import { encodingNamed } from './read/encodings.ts';

const flag = z.union([z.boolean(), z.literal('').transform(() => true), z.stringbool()], 'Expected true or false');

/** A list, or the same as comma-separated or JSON text, which is how a query string carries it. */
const keys = z.preprocess(
  (value) => (typeof value === 'string' ? (jsonOr(value.startsWith('[') ? value : '') ?? value.split(',')) : value),
  z.array(z.string().trim().min(1)),
);

const ENTRY_FORMS = 'Expected a column, null, or an object with "converter" and, if needed, "column"';

const mappingEntry = z.union(
  [z.string(), z.strictObject({ column: z.string().optional(), converter: z.string().min(1) })],
  ENTRY_FORMS,
);

const mapping = z.preprocess(
  (value) => (typeof value === 'string' ? jsonOr(value) : value),
  z.record(z.string(), mappingEntry.nullable(), 'Expected JSON such as {"Item no":"sku(*)","Remark":null}'),
);

const encoding = z
  .string()
  .refine(encodingNamed, 'Expected an encoding such as utf-8, utf-16le, windows-1252, gb18030 or shift_jis');

const DELIMITER_NAMES = new Map(
  Object.entries({ comma: ',', semicolon: ';', tab: '\t', '\\t': '\t', bar: '|', pipe: '|' }),
);

const delimiter = z
  .string()
  .transform((text) => DELIMITER_NAMES.get(text.toLowerCase()) ?? text)
  .refine(
    (text) => /^[^"\\\r\n\0\p{L}\p{N}\p{Cs}]$/u.test(text) && text.length === 1,
    'Expected tab, or one character such as "," or ";" that is not a letter, digit, quote, backslash or line break',
  );

const quoteEscape = z
  .string()
  .transform((text) => (text === '"' ? 'double' : text === '\\' ? 'backslash' : text.toLowerCase()))
  .pipe(z.enum(['double', 'backslash'], 'Expected double or backslash'));

const dateFormat = z
  .string()
  .trim()
  .refine(
    dayOrderIn,
    'Expected a pattern such as dd/MM/yyyy, MM-dd-yyyy or yyyy-MM-dd. Years need four digits, as two leave the century unknown',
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
  encoding: encoding.optional(),
  delimiter: delimiter.optional(),
  escape: quoteEscape.optional(),
  headerRow: z.coerce.number().int().min(1).max(1000).optional(),
  sheet: z.string().optional(),
  dateFormat: dateFormat.optional(),
  decimalSeparator: z.enum(['.', ',']).optional(),
  invalidLookupBehavior: z
    .string()
    .toLowerCase()
    .pipe(z.enum(['fail', 'skip']))
    .optional(),
  timeZone: z.string().refine(isTimeZone, 'Expected a time zone such as Europe/Berlin').optional(),
});

export type ImportOptions = z.infer<typeof importOptionsSchema>;
