import { lender } from '../../db/session.ts';
import { orRefusal, Refusal } from '../../errors.ts';
import { discardFile, storeFile } from '../../files/stored-files.ts';
import { modelNamed } from '../../models/catalog.ts';
import type { Field, Model } from '../../models/model.ts';
import type { Actor } from '../../records/actor.ts';
import type { Store, Tx } from '../../records/context.ts';
import { transact } from '../../records/tx.ts';
import type { Conventions } from '../conventions.ts';
import { NATIVE } from '../dialects/native.ts';
import { type Examining, examineFile, type Findings, openFile } from '../examine.ts';
import { canSee } from '../import-record.ts';
import { fromOrigin } from '../inherited.ts';
import type { ImportOptions } from '../options.ts';
import type { Plan } from '../plan/plan.ts';
import { type FileFormat, leadingRecords } from '../read/file-format.ts';
import { storedSource } from '../read/stored-source.ts';
import { mayHoldSecrets } from '../secrets.ts';
import type { Shape } from '../shape.ts';
import type { RowContent } from '../source-row.ts';
import { type Match, propose, specOf } from './propose.ts';
import { rememberedFor } from './remembered.ts';
import { SAMPLED_ROWS, samplesIn } from './samples.ts';
import { looksSecret } from './secret-headers.ts';

export interface InspectedColumn {
  header: string;
  /** Set in the dialects whose files name their own models. */
  model?: string;
  samples: string[];
  column: string | null;
  converter?: string;
  match: Match;
  alternatives: string[];
}

/** What is proposed for a file's columns. */
interface Advice {
  columns: InspectedColumn[];
  keys: string[];
  /** Required fields that have neither a column nor a default. */
  missingRequired: string[];
  /** The import whose mapping is proposed, if the caller may see it. */
  rememberedFrom: number | null;
  options: ImportOptions;
  warnings: string[];
}

export interface InspectionJson extends Advice {
  model: string;
  dialect: Shape['dialect'];
  format: FileFormat;
  /** Null where the file is refused with the proposed options too. */
  conventions: Conventions | null;
  /** Null where the file cannot be read to its end. */
  rows: number | null;
  /** Why an import with the request's options would refuse the file. */
  error: string | null;
  /** Whether a client should keep no copy of the file. */
  mayHoldSecrets: boolean;
  options: ImportOptions & { model: string };
}

function missingRequired({ fields }: Model, columns: { field?: Field }[]): string[] {
  const filled = new Set(columns.map(({ field }) => field));
  return fields
    .filter((field) => !field.nullable && field.defaultText === undefined && !filled.has(field))
    .map(({ name }) => name);
}

async function adviseOnNative(tx: Tx, shape: Shape, given: ImportOptions, rows: RowContent[]): Promise<Advice> {
  const model = modelNamed(tx.catalog, shape.model);
  const origin = await fromOrigin(tx, shape, rows[0]);
  const earlier = origin || given.mapping ? undefined : await rememberedFor(tx, shape);
  const input = { catalog: tx.catalog, actor: tx.actor, model, header: shape.header, options: given };
  const { columns, mapping, keys, warnings } = await propose(tx, input, (origin ?? earlier)?.options);
  // While a secret field has no column, any column whose meaning is not certain could be the one.
  const isAtLarge = model.fields.some((each) => each.secret && !columns.some(({ field }) => field === each));
  const hidden = columns.map(
    ({ header, field, match }) =>
      field?.secret || looksSecret(header) || (isAtLarge && (!field || match === 'similar')),
  );
  const samples = samplesIn(rows, hidden);
  const isRemembered = earlier && (earlier.options.mapping || earlier.options.keys) && canSee(tx.actor, earlier.record);
  return {
    columns: columns.map(({ field: _, ...column }, index) => ({ ...column, samples: samples[index] ?? [] })),
    keys,
    missingRequired: missingRequired(model, columns),
    rememberedFrom: isRemembered ? earlier.record.id : null,
    options: { ...given, mapping, keys: keys.length > 0 ? keys : undefined },
    warnings,
  };
}

/** The other dialects say for themselves what their columns are, so there is nothing to propose. */
function describePlans(shape: Shape, plans: Plan[], options: ImportOptions, rows: RowContent[]): Advice {
  const columns = (shape.parts ?? [shape]).flatMap(({ model, header }, part) => {
    const own = plans.filter((plan) => !shape.parts || plan.model.name === model);
    const planned = own.flatMap((plan) => plan.columns.map((column) => ({ ...column, model: plan.model.name })));
    const found = header.map((_, index) => planned.find((column) => column.index === index));
    const hidden = header.map((name, index) => plans.length === 0 || found[index]?.field.secret || looksSecret(name));
    const samples = samplesIn(
      rows.filter((row) => (row.part ?? 0) === part),
      hidden,
    );
    return found.map(
      (column, index): InspectedColumn => ({
        header: header[index] ?? '',
        model: column?.model,
        column: column ? specOf(column) : null,
        converter: column?.converter,
        match: column ? 'exact' : 'none',
        alternatives: [],
        samples: samples[index] ?? [],
      }),
    );
  });
  const keys = plans.flatMap(({ model, keys }) => keys.map(({ field }) => `${model.name}.${field.name}`));
  return { columns, keys, missingRequired: [], rememberedFrom: null, options, warnings: [] };
}

function isSensitive({ catalog }: Tx, shape: Shape, findings?: Findings): boolean {
  // A refused file that names its own models may be for any.
  if (!findings && shape.dialect !== 'native') return true;
  const models = findings?.reading.models ?? [shape.model];
  return (
    (shape.parts ?? [shape]).some(({ header }) => header.some(looksSecret)) ||
    models.some((name) => mayHoldSecrets(catalog, name))
  );
}

async function countRows(rows: AsyncIterable<unknown[]>, signal?: AbortSignal): Promise<number | null> {
  let total = 0;
  const fault = await orRefusal(async () => {
    for await (const chunk of rows) {
      signal?.throwIfAborted();
      total += chunk.length;
    }
  });
  return fault ? null : total;
}

async function inspect(store: Store, actor: Actor, examining: Examining): Promise<InspectionJson> {
  const inTransaction = <T>(work: (tx: Tx) => Promise<T>) => transact(store, actor, work);
  const examine = async (options: ImportOptions) =>
    orRefusal(() => examineFile(store, actor, { ...examining, options }));
  const accepted = (result: Findings | Refusal) => (result instanceof Refusal ? undefined : result);
  const opened = await openFile(store, actor, examining);
  const { dialect, first, records } = opened;
  if (dialect === NATIVE && !examining.model)
    throw new Refusal('malformed', 'model_required', 'Name the model, as in ?model=Order, or name the file after it.');
  const shape = await dialect.survey({ ...examining, first, records, inTransaction });
  const rows = () => dialect.rows(records(), shape);
  const leading = await orRefusal(() => leadingRecords(rows(), SAMPLED_ROWS));
  const sampled = leading instanceof Refusal ? [] : leading;

  const asGiven = await examine(examining.options);
  const advice =
    dialect === NATIVE
      ? await inTransaction((tx) => adviseOnNative(tx, shape, examining.options, sampled))
      : describePlans(shape, accepted(asGiven)?.plans ?? [], examining.options, sampled);
  const result = asGiven instanceof Refusal && dialect === NATIVE ? await examine(advice.options) : asGiven;
  const findings = accepted(result);
  const error = asGiven instanceof Refusal ? asGiven.message : null;
  const remaining =
    result instanceof Refusal && result.message !== error ? [`With the proposed options: ${result.message}`] : [];
  return {
    model: shape.model,
    dialect: shape.dialect,
    format: findings?.reading.format ?? opened.format,
    conventions: findings?.reading.conventions ?? null,
    rows: findings?.total ?? (await countRows(rows(), examining.signal)),
    error,
    mayHoldSecrets: await inTransaction(async (tx) => isSensitive(tx, shape, findings)),
    ...advice,
    options: { model: shape.model, ...advice.options },
    warnings: [...(findings ?? opened).warnings, ...advice.warnings, ...remaining],
  };
}

/** Says what an import would make of a file. The bytes are kept for as long as that takes, because it reads them more than once. */
export async function inspectUpload(
  store: Store,
  actor: Actor,
  bytes: AsyncIterable<Uint8Array>,
  request: Omit<Examining, 'source'>,
): Promise<InspectionJson> {
  const lend = lender(store.pool, actor.tenant);
  const file = await storeFile(store, actor.tenant, bytes);
  try {
    return await inspect(store, actor, { ...request, source: await storedSource(lend, file.id) });
  } finally {
    await lend((session) => discardFile(session, file.id));
  }
}
