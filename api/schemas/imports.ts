import { z } from 'zod';
import { importOptionsSchema } from '../../core/imports/options.ts';
import { ROW_OUTCOMES } from '../../core/imports/problem-rows.ts';
import { PROBLEM_OUTCOMES } from '../../core/imports/problem-summary.ts';
import { count, fieldProblem, history, maybeText, moment, sentences, typedAs } from './common.ts';
import { fieldValueJson } from './records.ts';

const flag = z.boolean().optional();

/** The options as they are once parsed. */
export const importOptions = {
  ...importOptionsSchema.shape,
  ignoreUnknownColumns: flag,
  ignoreBlanks: flag,
  dryRun: flag,
  atomic: flag,
  delimiter: z.string().optional(),
};

const status = z
  .enum(['NOT_START', 'RUNNING', 'PAUSED', 'SUCCESS', 'PARTIAL_SUCCESS', 'FAILED', 'CANCELLED'])
  .meta({ id: 'ImportStatus' });

export const importJson = z
  .object({
    id: z.int(),
    model: z.string(),
    fileName: maybeText,
    status,
    md5: z.string(),
    header: z.array(z.string()),
    options: z.object(importOptions).meta({ id: 'ImportOptions' }),
    counts: z
      .object({
        total: count,
        created: count,
        updated: count,
        unchanged: count,
        deleted: count,
        skipped: count,
        failed: count,
      })
      .describe('At the end the six outcomes add up to `total`, unless the import was cancelled.'),
    progress: z.number().describe('The share of rows done, from 0 to 1.'),
    open: count.describe('Failed and skipped rows that no retry has settled.'),
    warned: count.describe('Rows that went in with a warning.'),
    fileKept: z.boolean().describe('Whether the upload is still stored.'),
    secretColumns: z.array(z.string()),
    dryRun: z.boolean(),
    retryOf: z.int().nullable(),
    commitOf: z.int().nullable(),
    undoOf: z.int().nullable(),
    warnings: sentences,
    error: maybeText.describe('Why the file was refused.'),
    log: sentences,
    history,
    createdBy: z.string(),
    submittedAt: moment,
    startedAt: moment.nullable(),
    finishedAt: moment.nullable().describe('Null until it has ended.'),
  })
  .meta({ id: 'Import', description: 'An import.' });

const changeJson = z
  .object({
    model: z.string(),
    id: z.int(),
    field: z.string(),
    from: fieldValueJson.optional(),
    to: fieldValueJson.optional(),
  })
  .meta({ id: 'FieldChange', description: 'The values are left out where the submitter may not read them.' });

export const importRowJson = z
  .object({
    row: z.int().describe('Counts data rows from 1.'),
    line: z.int().describe('Where the row starts in the file.'),
    outcome: typedAs<string>(z.enum(ROW_OUTCOMES)),
    open: z.boolean(),
    model: z.string().optional().describe('Set in a file that may have records of several models.'),
    joinsNext: flag.describe('Set where the row commits with the next.'),
    values: z.record(z.string(), z.string()).describe('The cells as the file had them, by header.'),
    extraCells: z.array(z.string()).optional().describe("Cells beyond the header's last."),
    problems: z.array(z.object({ ...fieldProblem, value: maybeText })),
    changes: z.array(changeJson).optional().describe('In a dry run, what the row would change.'),
  })
  .meta({ id: 'ImportRow', description: 'A row of a file, and what became of it.' });

export const problemGroupJson = z
  .object({
    outcome: z.enum(PROBLEM_OUTCOMES),
    column: maybeText,
    code: z.string(),
    cause: z.string().optional().describe('Tells apart the groups of a script, which share their code.'),
    summary: z.string(),
    rows: count,
    firstRow: z.int(),
    firstLine: z.int(),
    values: z.array(z.object({ value: z.string(), rows: count })).describe('The commonest cells.'),
  })
  .meta({ id: 'ProblemGroup', description: 'The rows that have one cause in one column.' });

export const seedPackageJson = z
  .object({
    id: z.int(),
    status,
    source: typedAs<string>(z.enum(['folder', 'upload'])),
    folder: z.string(),
    files: z.array(
      z.object({
        fileName: z.string(),
        unchanged: z.boolean(),
        import: importJson.nullable().describe("Null for an unchanged file, and until the file's turn has come."),
      }),
    ),
    warnings: sentences,
    error: maybeText,
    history,
    createdBy: z.string(),
    submittedAt: moment,
    finishedAt: moment.nullable().describe('Null until it has ended.'),
  })
  .meta({ id: 'SeedPackage', description: 'A load of seed files, each as an import.' });
