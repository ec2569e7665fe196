import { badFile } from '../errors.ts';
import { findModel } from '../models/catalog.ts';
import type { Actor } from '../records/actor.ts';
import type { Store, Tx } from '../records/context.ts';
import { refuseReadOnly } from '../records/refusals.ts';
import { transact } from '../records/tx.ts';
import { settleConventions } from './conventions.ts';
import { dialectOf, layOut } from './dialects/dialects.ts';
import { firstOf } from './dialects/header.ts';
import type { Reading } from './import-record.ts';
import { inheritedBy } from './inherited.ts';
import type { ImportOptions } from './options.ts';
import type { Plan } from './plan/plan.ts';
import { columnCounter } from './read/column-names.ts';
import { detectFormat, leadingRecords, readRecords } from './read/file-format.ts';
import type { FileSource } from './read/records.ts';
import { SpellingSurvey } from './read/spelling-survey.ts';
import { SwallowedRows } from './read/swallowed-rows.ts';
import type { Shape } from './shape.ts';

/** A file this short is read through in a few milliseconds. */
const QUICK_ROWS = 5000;

export interface Examining {
  source: FileSource;
  /** Empty where the file is to name its own. */
  model: string;
  options: ImportOptions;
  /** Whether it comes with a seed folder or package, which its cells may name files in. */
  inPackage?: boolean;
  signal?: AbortSignal;
}

export interface Findings {
  shape: Shape;
  reading: Reading;
  plans: Plan[];
  total: number;
  warnings: string[];
}

/** How the file is saved and which dialect it is in, without a look at what its columns mean. */
export async function openFile(store: Store, actor: Actor, { source, model, options }: Examining) {
  const named = await transact(store, actor, async ({ catalog }) => findModel(catalog, model));
  const countMatches = columnCounter(named, options);
  const { format, warnings } = await detectFormat(source, { options, limits: store.limits, countMatches });
  const records = () => readRecords(source, format, store.limits);
  const first = firstOf(await leadingRecords(records(), 1));
  return { format, warnings, records, first, dialect: dialectOf(first.cells) };
}

/** Reads the whole file once, so that a fault on its last line is found before its first is written. */
export async function examineFile(store: Store, actor: Actor, examining: Examining): Promise<Findings> {
  const inTransaction = <T>(work: (tx: Tx) => Promise<T>) => transact(store, actor, work);
  const { format, warnings, records, first, dialect } = await openFile(store, actor, examining);
  const shape = await dialect.survey({ ...examining, first, records, inTransaction });
  const rows = () => dialect.rows(records(), shape);
  const [firstRow] = await leadingRecords(rows(), 1);
  const inherited = await inTransaction((tx) => inheritedBy(tx, shape, examining.options, firstRow));
  const options = { ...inherited.options, ...examining.options };
  const layout = await inTransaction((tx) => layOut(tx, shape, options));
  const { plans } = layout;
  const columns = plans.flatMap((plan) => plan.columns);
  for (const { model } of plans) refuseReadOnly(model);
  if (!examining.inPackage && columns.some(({ fromFile }) => fromFile)) {
    throw badFile('An (F) column names other files, which only a seed folder or a seed package can bring along.');
  }

  const survey = new SpellingSurvey(plans);
  const swallowed = new SwallowedRows(format);
  let total = 0;
  for await (const chunk of rows()) {
    examining.signal?.throwIfAborted();
    if (total > QUICK_ROWS) await store.rightOfWay.give();
    total += chunk.length;
    for (const row of chunk) {
      swallowed.add(row);
      for (const plan of layout.plansFor(row)) survey.add(plan, row);
    }
  }
  const { conventions, warnings: doubts } = settleConventions({
    survey,
    format,
    options,
    inherited: inherited.conventions,
    tenantZone: actor.tenant.timeZone,
  });
  const reading: Reading = {
    format: format.kind === 'xlsx' ? { ...format, decimalSeparator: conventions.decimalSeparator } : format,
    conventions,
    dialect: shape.dialect,
    parts: shape.parts,
    models: [...new Set(plans.map(({ model }) => model.name))],
    secretColumns: columns.filter(({ field }) => field.secret).map(({ index }) => index),
    inherited: inherited.options,
    mends: inherited.mends,
  };
  return {
    shape,
    reading,
    plans,
    total,
    warnings: [
      ...warnings,
      ...swallowed.finish(),
      ...inherited.warnings,
      ...plans.flatMap((plan) => plan.warnings),
      ...doubts,
    ],
  };
}
