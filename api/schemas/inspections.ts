import { z } from 'zod';
import { count, maybeText, sentences } from './common.ts';
import { importOptions } from './imports.ts';

const decimalMark = z.enum(['.', ',']);
const headerLine = z.int().optional();
const ofText = { encoding: z.string(), gzip: z.boolean().optional() };

const fileFormat = z
  .discriminatedUnion('kind', [
    z.object({
      kind: z.literal('csv'),
      ...ofText,
      delimiter: z.string(),
      escape: z.enum(['double', 'backslash']),
      headerLine,
    }),
    z.object({ kind: z.literal('fixed'), ...ofText }),
    z.object({
      kind: z.literal('xlsx'),
      sheet: z.string(),
      sheets: z.array(z.string()),
      decimalSeparator: decimalMark.optional(),
      headerLine,
    }),
  ])
  .meta({ id: 'FileFormat' });

const conventions = z.object({
  timeZone: z.string(),
  decimalSeparator: decimalMark.optional(),
  doubtfulMarks: z.array(decimalMark).optional().describe('Marks whose meaning the file leaves open.'),
  dayOrders: z
    .record(z.string(), z.object({ dayFirst: z.boolean().optional(), monthFirstWith: z.string().optional() }))
    .optional(),
});

const column = z.object({
  header: z.string(),
  model: z.string().optional().describe('Set in the dialects whose files name their own models.'),
  samples: z.array(z.string()),
  column: maybeText.describe('The column that is proposed for it.'),
  converter: z.string().optional(),
  match: z.enum(['exact', 'remembered', 'similar', 'none']),
  alternatives: z.array(z.string()),
});

export const inspectionJson = z
  .object({
    model: z.string(),
    dialect: z.enum(['native', 'command', 'data-loader']),
    format: fileFormat,
    conventions: conventions.nullable().describe('Null where the file is refused with the proposed options too.'),
    rows: count.nullable().describe('Null where the file cannot be read to its end.'),
    error: maybeText.describe("Why an import with the request's options would refuse the file."),
    mayHoldSecrets: z.boolean().describe('Whether a client should keep no copy of the file.'),
    columns: z.array(column),
    keys: z.array(z.string()),
    missingRequired: z.array(z.string()).describe('Required fields that have neither a column nor a default.'),
    rememberedFrom: z.int().nullable().describe('The import whose mapping is proposed.'),
    options: z
      .object({ model: z.string(), ...importOptions })
      .describe('The proposal, as `POST /api/imports` takes it.'),
    warnings: sentences,
  })
  .meta({ id: 'Inspection', description: 'How a file would be read.' });
