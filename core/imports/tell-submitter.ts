import { sql } from 'kysely';
import type { Session } from '../db/session.ts';
import { notify } from '../notifications/notify.ts';
import { counted } from '../values/wording.ts';
import { type ImportStatus, OUTCOMES } from './import-model.ts';
import { type ImportRecord, isDryRun, optionsOf, rowsDone } from './import-record.ts';

const ENDINGS: Partial<Record<ImportStatus, string>> = {
  SUCCESS: 'has finished',
  PARTIAL_SUCCESS: 'has finished with problems',
  FAILED: 'has failed',
  CANCELLED: 'was cancelled',
};

/** How the title of a job's message ends. */
export function endingOf(status: ImportStatus): string {
  return ENDINGS[status] ?? 'has ended';
}

/** Such as `2 created, 1 failed`. */
export function tallyOf(counts: Record<(typeof OUTCOMES)[number], number>): string {
  return OUTCOMES.filter((outcome) => counts[outcome] > 0)
    .map((outcome) => `${counts[outcome].toLocaleString('en-US')} ${outcome}`)
    .join(', ');
}

function subjectOf(record: ImportRecord): string {
  const { id, model, undoOf, retryOf } = record;
  if (undoOf !== null) return `The undo of import ${undoOf}`;
  const kind = isDryRun(record) ? 'Dry run' : 'Import';
  return `${kind} ${id}${model && ` of ${model}`}${retryOf === null ? '' : `, a retry of import ${retryOf},`}`;
}

function countsOf(record: ImportRecord): string {
  const done = rowsDone(record);
  const noun = record.undoOf === null ? 'row' : 'record';
  if (done === 0) return `No ${noun} was written.`;
  const share = done < record.total ? `${done.toLocaleString('en-US')} of ` : '';
  return `${share}${counted(record.total, noun)}: ${tallyOf(record)}.`;
}

function caveatOf(record: ImportRecord): string | undefined {
  if (rowsDone(record) === 0) return undefined;
  if (isDryRun(record)) return 'It was a dry run, so nothing was written.';
  return optionsOf(record).atomic && record.status === 'FAILED' ? 'It is atomic, so nothing was written.' : undefined;
}

/** A retry keeps its package whoever starts it, so only the packages' own lists tell which retries are theirs. */
async function isStepOfPackage({ db }: Session, { id, package: seeds, retryOf }: ImportRecord): Promise<boolean> {
  if (seeds === null || retryOf === null) return seeds !== null;
  const listed = sql<boolean>`results @> ${JSON.stringify([{ import: id }])}`;
  return (await db.selectFrom('_packages').select('id').where(listed).executeTakeFirst()) !== undefined;
}

/** Tells a user that their import has ended. The message has counts and `cause`, and never a row's cells. */
export async function tellSubmitter(session: Session, record: ImportRecord, cause?: string): Promise<void> {
  const { id, user, status, fileName, warned } = record;
  if (user === null || (await isStepOfPackage(session, record))) return;
  const lines = [
    fileName && `File: ${fileName}`,
    countsOf(record),
    warned > 0 && `${counted(warned, 'row')} got a warning.`,
    caveatOf(record),
    cause,
  ];
  await notify(session, {
    user,
    key: `import/${id}`,
    title: `${subjectOf(record)} ${endingOf(status)}`,
    body: lines.filter(Boolean).join('\n'),
    link: `/api/imports/${id}`,
  });
}
