import { isDeepStrictEqual } from 'node:util';
import type { Insertable } from 'kysely';
import { lender, type Session, transaction, withSession } from '../db/session.ts';
import type { Tables } from '../db/tables.ts';
import { Refusal } from '../errors.ts';
import { discardFile, type StoredFile } from '../files/stored-files.ts';
import { earlierJob } from '../jobs/idempotency.ts';
import { type JobMessage, postToJob } from '../jobs/open-jobs.ts';
import { findModel, modelNamed } from '../models/catalog.ts';
import type { Catalog } from '../models/model.ts';
import { type Actor, can } from '../records/actor.ts';
import type { Store } from '../records/context.ts';
import { refuseReadOnly } from '../records/refusals.ts';
import { quoted } from '../values/unreadable.ts';
import { NATIVE } from './dialects/native.ts';
import { openFile } from './examine.ts';
import { type ImportRecord, updateImport } from './import-record.ts';
import type { ImportOptions } from './options.ts';
import { storedSource } from './read/stored-source.ts';

/** `Order_2024.csv` is for Order. Without such a model, this is the name that it would have. */
export function modelNameIn(catalog: Catalog, fileName: string): string {
  const stem = fileName.replace(/^.*[/\\]/, '').replace(/\..*$/, '');
  const parts = stem.split('_');
  for (let length = parts.length; length > 0; length--) {
    const model = findModel(catalog, parts.slice(0, length).join('_'));
    if (model) return model.name;
  }
  return parts[0] ?? stem;
}

function mayWrite(actor: Actor, model: string): boolean {
  return (['POST', 'PUT', 'DELETE'] as const).some((method) => can(actor, method, model));
}

export function demandWriteRight(actor: Actor, model: string): void {
  if (mayWrite(actor, model)) return;
  throw new Refusal('forbidden', 'forbidden', `You may not write ${model} records, so you cannot import them.`);
}

interface Upload {
  model?: string;
  fileName?: string;
}

function unnamed({ fileName }: Upload): Refusal {
  const message = fileName
    ? `The file ${quoted(fileName)} is named after no model. Name one in the option "model".`
    : 'Name the model, as in ?model=Order, or name the file after it.';
  return fileName
    ? new Refusal('missing', 'unknown_model', message)
    : new Refusal('malformed', 'model_required', message);
}

/**
 * The model that an upload is for. Asked before the upload is read, so that a refusal comes at once.
 * It is empty where the request names none, because a file in another dialect names its own.
 */
export async function modelToImport(store: Store, actor: Actor, upload: Upload): Promise<string> {
  const catalog = await withSession(store.pool, actor.tenant, (session) => store.catalogs.current(session));
  const name = upload.model ?? findModel(catalog, modelNameIn(catalog, upload.fileName ?? ''))?.name;
  if (!name) {
    if (catalog.models.keys().some((model) => mayWrite(actor, model))) return '';
    throw new Refusal('forbidden', 'forbidden', 'You may not write any records, so you cannot import.');
  }
  demandWriteRight(actor, findModel(catalog, name)?.name ?? name);
  const model = modelNamed(catalog, name);
  refuseReadOnly(model);
  return model.name;
}

async function refuseUnlessSelfNaming(
  store: Store,
  actor: Actor,
  { file, fileName, options }: Submission,
): Promise<void> {
  const source = await storedSource(lender(store.pool, actor.tenant), file.id);
  const { dialect } = await openFile(store, actor, { source, model: '', options });
  if (dialect === NATIVE) throw unnamed({ fileName });
}

type NewImport = Omit<Insertable<Tables['ImportRecord']>, 'user' | 'createdBy' | 'lastUpdatedBy'>;

/** Stores an import and its job together. A job without a message is started by its parent workflow. */
export async function createImport(session: Session, actor: Actor, values: NewImport, message: JobMessage | null) {
  const { id } = await session.db
    .insertInto('ImportRecord')
    .values({ ...values, user: actor.userId, createdBy: actor.username, lastUpdatedBy: actor.username })
    .returning('id')
    .executeTakeFirstOrThrow();
  await postToJob(session, 'import', id, message);
  return updateImport(session, id, {}, `Submitted by ${actor.username}.`);
}

export function earlierImport(
  session: Session,
  actor: Actor,
  key: string | undefined,
  isSameRequest: (earlier: ImportRecord) => boolean,
): Promise<ImportRecord | undefined> {
  const own = session.db.selectFrom('ImportRecord').selectAll().where('user', '=', actor.userId);
  const find = async (key: string) =>
    (await own.where('idempotencyKey', '=', key).executeTakeFirst()) as ImportRecord | undefined;
  return earlierJob(session, actor, key, { noun: 'import', find, isSameRequest });
}

export interface Submission {
  model: string;
  file: StoredFile;
  fileName?: string;
  options: ImportOptions;
  idempotencyKey?: string;
}

function namesItsOwn({ reading }: ImportRecord): boolean {
  return reading !== null && reading.dialect !== 'native';
}

export async function submitImport(store: Store, actor: Actor, submission: Submission): Promise<ImportRecord> {
  const { model, file, fileName, options, idempotencyKey } = submission;
  const isSame = (earlier: ImportRecord) =>
    isDeepStrictEqual(
      [earlier.model, earlier.md5, earlier.options, earlier.retryOf],
      [namesItsOwn(earlier) ? earlier.model : model, file.md5, options, null],
    );
  const values = {
    model,
    file: file.id,
    md5: file.md5,
    fileName,
    options: JSON.stringify(options),
    idempotencyKey,
  };
  let record: ImportRecord | undefined;
  try {
    if (!model) await refuseUnlessSelfNaming(store, actor, submission);
    record = await transaction(
      store.pool,
      actor.tenant,
      async (session) =>
        (await earlierImport(session, actor, idempotencyKey, isSame)) ?? createImport(session, actor, values, 'start'),
    );
    return record;
  } finally {
    if (record?.file !== file.id)
      await withSession(store.pool, actor.tenant, (session) => discardFile(session, file.id));
  }
}
