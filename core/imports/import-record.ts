import { type Selectable, sql, type Updateable } from 'kysely';
import { announce } from '../db/announcements.ts';
import type { Session } from '../db/session.ts';
import type { Tables, Tenant } from '../db/tables.ts';
import { Refusal } from '../errors.ts';
import { type Actor, can } from '../records/actor.ts';
import type { Page, Paging } from '../records/paging.ts';
import type { Conventions } from './conventions.ts';
import { type ImportStatus, OUTCOMES } from './import-model.ts';
import type { ImportOptions } from './options.ts';
import type { FileFormat } from './read/file-format.ts';
import type { Part, Shape } from './shape.ts';

/** What inspecting a file settled. Retries read their rows by it too. */
export interface Reading {
  format: FileFormat;
  conventions: Conventions;
  dialect: Shape['dialect'];
  parts?: Part[];
  /** Every model that the file's rows are for. */
  models: string[];
  /** Indexes of the columns that hold secrets. */
  secretColumns: number[];
  /** Options that come from an earlier import, such as the one that a `failed.csv` came from. */
  inherited: ImportOptions;
  /** For a `failed.csv`, the family whose open rows it settles. */
  mends?: number;
  /** For a retry, a digest of its edits, by which an Idempotency-Key tells one request from another. */
  edits?: string;
}

export interface ImportRecord extends Selectable<Tables['ImportRecord']> {
  status: ImportStatus;
  options: ImportOptions;
  reading: Reading | null;
  warnings: string[];
}

export function importTopic(tenant: Tenant, id: number): string {
  return `import/${tenant.id}/${id}`;
}

/** The first import of a file and all its retries share their open rows. */
export function familyOf(record: ImportRecord): number {
  return record.family ?? record.id;
}

export function optionsOf(record: ImportRecord): ImportOptions {
  return { ...record.reading?.inherited, ...record.options };
}

export function isDryRun(record: ImportRecord): boolean {
  return record.options.dryRun === true;
}

/** Whether all its batches share one transaction. */
export function runsWhole(record: ImportRecord): boolean {
  return isDryRun(record) || optionsOf(record).atomic === true;
}

export function headerOf(record: ImportRecord): string[] {
  return JSON.parse(record.header);
}

export function shapeOf(record: ImportRecord): Shape {
  const { dialect = 'native', parts } = record.reading ?? {};
  return { dialect, model: record.model, header: headerOf(record), parts };
}

export function rowsDone(record: ImportRecord): number {
  return OUTCOMES.reduce((sum, outcome) => sum + record[outcome], 0);
}

/** Whether the current round has rows after the cursor. */
export function hasRowsLeft(record: ImportRecord): boolean {
  return rowsDone(record) + record.waiting < record.total;
}

function noSuchImport(id: number): Refusal {
  return new Refusal('missing', 'import_not_found', `There is no import ${id}.`);
}

export async function loadImport({ db }: Session, id: number, { lock = false } = {}): Promise<ImportRecord> {
  const query = db.selectFrom('ImportRecord').selectAll().where('id', '=', id);
  const record = await (lock ? query.forNoKeyUpdate() : query).executeTakeFirst();
  if (!record) throw noSuchImport(id);
  return record as ImportRecord;
}

export function canSee(actor: Actor, record: ImportRecord): boolean {
  return record.user === actor.userId || can(actor, 'GET', 'ImportRecord');
}

export async function loadVisibleImport(session: Session, actor: Actor, id: number, options?: { lock?: boolean }) {
  const record = await loadImport(session, id, options);
  if (!canSee(actor, record)) throw noSuchImport(id);
  return record;
}

interface ImportQuery extends Paging {
  /** Only those that the caller submitted. */
  mine?: boolean;
  /** Only the retries, commits and undos of this import. */
  follows?: number;
}

export async function listImports(
  { db }: Session,
  actor: Actor,
  { limit, offset, mine, follows }: ImportQuery,
): Promise<Page<ImportRecord>> {
  let all = db.selectFrom('ImportRecord');
  if (follows !== undefined) all = all.where((eb) => eb.or({ retryOf: follows, commitOf: follows, undoOf: follows }));
  const visible = !mine && can(actor, 'GET', 'ImportRecord') ? all : all.where('user', '=', actor.userId);
  const items = await visible.selectAll().orderBy('id', 'desc').limit(limit).offset(offset).execute();
  const { total } = await visible.select(db.fn.countAll<number>().as('total')).executeTakeFirstOrThrow();
  return { items: items as ImportRecord[], total };
}

/** Changes the record, adds a line to its log, and tells whoever watches it. */
export async function updateImport(
  session: Session,
  id: number,
  changes: Updateable<Tables['ImportRecord']>,
  logLine?: string,
): Promise<ImportRecord> {
  const now = new Date();
  const logged = logLine ? `${now.toISOString()} ${logLine}\n` : '';
  const record = await session.db
    .updateTable('ImportRecord')
    .set({ ...changes, lastUpdated: now, version: sql`version + 1`, log: sql`log || ${logged}` })
    .where('id', '=', id)
    .returningAll()
    .executeTakeFirstOrThrow();
  await announce(session, importTopic(session.tenant, id));
  return record as ImportRecord;
}

/** Whether its batches can end at any row. In the other dialects a record may span rows, and an import that runs whole keeps its locks in any case. */
export function yieldsToWaiters(record: ImportRecord): boolean {
  return record.reading?.dialect === 'native' && !runsWhole(record);
}
